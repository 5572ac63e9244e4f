// Goes through a value beside its type. A validator tells only what is wrong, and "41 of 312" also
// needs every object that was right.
import { memberNodes } from '../explain/member-nodes.js'
import { findRawIssues } from '../explain/raw-issues.js'
import { isObjectLike, isOfKind, isRecord } from '../schema/kinds.js'
import { allowedKinds, branchesOf, flattenAllOf } from '../schema/node-queries.js'
import type { Field, Key, SchemaNode, Validate, ValidatorError } from '../schema/node.js'
import { errorsOf, type Engine } from '../validate/engine.js'
import { read } from '../validate/runtime.js'
import type { Finding } from './report.js'
import { showProperty } from './show-type.js'

/** A declared property. */
export interface Property {
  key: string
  field: Field
  node: SchemaNode
  isOptional: boolean
}

/** A value, with all that applies to it. */
export interface Visit {
  value: unknown
  path: Key[]
  /** Of a union, only the branch that the value was meant for. */
  nodes: SchemaNode[]
  /** The other branches that it fits. Their keys are declared too. */
  alsoFits: SchemaNode[]
  /** The innermost declared property on the way to it, and the object that has that. */
  within?: { field: Field; holder: object }
  /** For an object: its declared properties, present or not. */
  properties: Property[]
}

type Applying = Pick<Visit, 'nodes' | 'alsoFits' | 'properties'>

/** For the types without a union or a condition, which are most. */
const sameForAnyValue = /* @__PURE__ */ new WeakMap<SchemaNode, Applying>()
const validators = /* @__PURE__ */ new WeakMap<SchemaNode, Validate>()

function declaredKeysIn(branch: SchemaNode, value: unknown): number {
  if (!isRecord(value)) return 0
  const keys = [...flattenAllOf(branch)].flatMap(({ properties = {} }) => Object.keys(properties))
  return keys.filter((key) => Object.hasOwn(value, key)).length
}

/** The fields that the nodes of one object declare. */
export function propertiesOf(nodes: SchemaNode[]): Property[] {
  const required = new Set(
    nodes.flatMap((node) => (Array.isArray(node.required) ? node.required : [])),
  )
  return nodes.flatMap(({ properties = {} }) =>
    Object.entries(properties).flatMap(([key, node]) =>
      node.field ? { key, node, field: node.field, isOptional: !required.has(key) } : [],
    ),
  )
}

export function describeField({
  key,
  field,
  node,
  isOptional,
}: Property): Pick<Finding, 'name' | 'field' | 'declaredAt' | 'declared'> {
  const declared = showProperty(key, node, isOptional)
  return { name: key, field: field.id, declaredAt: field.declaredAt, declared }
}

/** Calls `visit` for the value and for each object, list and number in it that the type describes. */
export function walk(
  root: unknown,
  { node, engine }: { node: SchemaNode; engine: Engine },
  visit: (visit: Visit) => void,
): void {
  const around = new Set<unknown>()

  function errorsBy(type: SchemaNode, value: unknown): ValidatorError[] | null {
    if (!validators.has(type)) validators.set(type, engine.compile(type))
    return errorsOf(validators.get(type)!, value)
  }

  /** The branches that the value fits, likeliest first, or else the one that its issues are about. */
  function meantBranches(union: SchemaNode, value: unknown): SchemaNode[] {
    const branches = branchesOf(union) ?? []
    const { tag } = union
    const possible = branches.filter((branch, index) => {
      const kinds = allowedKinds(branch)
      if (kinds && !isOfKind(value, kinds)) return false
      const tagValue = tag && isRecord(value) ? read(value, tag.key) : undefined
      return tagValue === undefined || (tag?.values[index]?.includes(tagValue) ?? true)
    })
    if (possible.length < 2) return possible
    const fitting = possible.filter((branch) => !errorsBy(branch, value))
    if (fitting.length)
      return fitting.sort((a, b) => declaredKeysIn(b, value) - declaredKeysIn(a, value))
    const [first] = findRawIssues(errorsBy(union, value) ?? []).rawIssues
    const meant = first?.route?.branches.filter(({ level }) => level === 0) ?? []
    return possible.filter((each) => meant.some(({ branch }) => branch === each))
  }

  function applying(starts: SchemaNode[], value: unknown): Applying {
    const alone = starts.length === 1 ? starts[0] : undefined
    const known = alone && sameForAnyValue.get(alone)
    if (known) return known
    const found = new Set<SchemaNode>()
    const others = new Set<SchemaNode>()
    for (const start of starts) flattenAllOf(start, found)
    // The loop comes to the nodes that it adds, too.
    for (const each of found) {
      const [meant, ...rest] = branchesOf(each) ? meantBranches(each, value) : []
      const conditional = each.if && (errorsBy(each.if, value) ? each.else : each.then)
      for (const next of [meant, conditional]) if (next) flattenAllOf(next, found)
      for (const other of rest) flattenAllOf(other, others)
    }
    const nodes = [...found]
    const result = { nodes, alsoFits: [...others], properties: propertiesOf(nodes) }
    if (alone && !nodes.some((each) => each.if ?? branchesOf(each)))
      sameForAnyValue.set(alone, result)
    return result
  }

  function enter(
    value: unknown,
    starts: SchemaNode[],
    path: Key[],
    within?: Visit['within'],
  ): void {
    if (!starts.length || around.has(value)) return
    const { nodes, alsoFits, properties } = applying(starts, value)
    // The members of a value of the wrong kind say nothing about the type.
    if (nodes.some(({ kinds }) => kinds && !isOfKind(value, kinds))) return
    visit({ value, path, nodes, alsoFits, within, properties: isRecord(value) ? properties : [] })
    if (!isObjectLike(value)) return

    around.add(value)
    const keys: Key[] = Array.isArray(value) ? [...value.keys()] : Object.keys(value)
    for (const key of keys) {
      const members = nodes.flatMap((each) => memberNodes(each, key))
      const member = members.length ? read(value, String(key)) : undefined
      if (typeof member !== 'number' && !isObjectLike(member)) continue
      const field = members.find((each) => each.field)?.field
      enter(member, members, [...path, key], field ? { field, holder: value } : within)
    }
    around.delete(value)
  }

  enter(root, [node], [])
}
