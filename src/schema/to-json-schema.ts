import { JSON_TYPES } from './kinds.js'
import { ANNOTATIONS } from './link/annotations.js'
import {
  CHILD_LISTS,
  CHILD_MAPS,
  SINGLE_CHILD,
  UNEVALUATED,
  refTargetsOf,
} from './link/traverse.js'
import { branchesOf, isNever } from './node-queries.js'
import type { SchemaNode, RefTarget } from './node.js'
import { escapePointer } from './uri.js'

type Json = Record<string, unknown>

/** The fields of a node that have another name in a schema. */
const RENAMED: Record<string, string> = {
  mapKeys: 'x-js-keys',
  members: 'x-js-values',
  resolves: 'x-js-resolves',
}

/** A type as JSON Schema, for the panel to show and to copy. */
export interface ExportedSchema {
  /** Self-contained, in draft 2020-12. */
  schema: Json
  /** False if a part of the type is code, such as a zod schema, which the schema lets pass. */
  complete: boolean
}

/** Writes a type back as one JSON Schema that accepts the same values. */
export function toJsonSchema(root: SchemaNode): ExportedSchema {
  let complete = true
  const names = new Map<RefTarget, string>()
  const taken = new Set<string>()
  for (const refTarget of refTargetsOf(root)) {
    const base = refTarget.name ?? 'type'
    let name = base
    for (let count = 2; taken.has(name); count++) name = `${base}-${count}`
    taken.add(name)
    names.set(refTarget, name)
  }

  function write(node: SchemaNode): Json | false {
    if (isNever(node)) return false
    const {
      kinds,
      refTarget,
      foreign,
      secret,
      tag,
      custom,
      requiredBy: _requiredBy,
      isDataRoot: _isDataRoot,
      optionalInArguments: _optionalInArguments,
      access,
      ...rest
    } = node
    const json: Json = {}
    if (refTarget)
      json.$ref = `#/$defs/${escapePointer(names.get(refTarget)!).replaceAll('%', '%25')}`
    if (kinds) {
      const isJson = kinds.every(
        (kind) => kind === 'finite' || (kind !== 'number' && JSON_TYPES.includes(kind)),
      )
      const list = kinds.map((kind) => (isJson && kind === 'finite' ? 'number' : kind))
      json[isJson ? 'type' : 'x-js-type'] = list.length === 1 ? list[0] : list
    }
    Object.assign(json, rest)
    for (const field of ANNOTATIONS) delete json[field]
    Object.assign(json, custom)
    if (access) json[access] = true
    if (secret && node.format !== 'password') json.writeOnly = true
    if (foreign) json.$comment = 'Checked by code, such as a zod schema, which cannot be shown.'
    if (foreign || custom) complete = false

    for (const keyword of SINGLE_CHILD) {
      const child = node[keyword]
      delete json[keyword]
      if (child) json[RENAMED[keyword] ?? keyword] = write(child)
    }
    for (const keyword of CHILD_LISTS) if (node[keyword]) json[keyword] = node[keyword].map(write)
    for (const keyword of UNEVALUATED) if (node[keyword]) json[keyword] = write(node[keyword].node)
    for (const keyword of CHILD_MAPS) {
      const entries = Object.entries(node[keyword] ?? {})
      if (node[keyword])
        json[keyword] = Object.fromEntries(entries.map(([key, child]) => [key, write(child)]))
    }
    if (tag?.required) {
      // A discriminator is no part of JSON Schema, so each branch names its own values.
      json[node.anyOf ? 'anyOf' : 'oneOf'] = branchesOf(node)!.map((branch, index) => {
        const values = tag.values[index]
        const selector = { required: [tag.key], properties: { [tag.key]: { enum: values } } }
        return values ? { ...selector, allOf: [write(branch)] } : write(branch)
      })
    }
    return json
  }

  const body = write(root) || { not: {} }
  const $defs = Object.fromEntries(
    [...names].map(([refTarget, name]) => [name, write(refTarget.node)]),
  )
  const $schema = 'https://json-schema.org/draft/2020-12/schema'
  return { schema: { $schema, ...body, ...(names.size ? { $defs } : {}) }, complete }
}
