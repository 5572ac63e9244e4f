// A missing property has often been renamed or misspelt, and its value is there under another key.
import { isOfKind, isRecord } from '../schema/kinds.js'
import { allowedKinds, isNever } from '../schema/node-queries.js'
import type { MissingKeyError, SchemaNode } from '../schema/node.js'
import { closest } from '../schema/spelling.js'
import { presentKeys, read } from '../validate/runtime.js'
import type { Advice } from './advice.js'
import type { AppliedNode } from './applied-nodes.js'
import { MAX_KEYS_COMPARED } from './errors.js'
import { declaresKey, propertyNode } from './member-nodes.js'

/** More undeclared keys than this are a reply's usual extras, and say nothing about the missing one. */
const MAX_NAMED_KEYS = 3

/** The object that lacks a property. */
export interface IncompleteObject {
  /** All that applies to it, since one member of an `allOf` may declare what another does not. */
  nodes: AppliedNode[]
  showKey(key: string): string
}

/** Whether the type describes further keys too, as that of a map does. */
function describesOtherKeys({
  additionalProperties: rest,
  patternProperties,
}: SchemaNode): boolean {
  return Boolean(patternProperties) || (!!rest && !isNever(rest) && Object.keys(rest).length > 0)
}

/** The undeclared keys that may hold the missing property's value. */
function likelyRenames(
  strays: string[],
  { data, params }: MissingKeyError,
  nodes: SchemaNode[],
): string[] {
  const object = data as object
  const absent = nodes
    .flatMap(({ properties = {} }) => Object.keys(properties))
    .filter((key) => read(object, key) === undefined)
  const unexplained = strays.filter((key) => closest(key, absent) === undefined)

  const declared = nodes.map((node) => propertyNode(node, params.key)).find(Boolean)
  const kinds = declared && allowedKinds(declared)
  const fitting = kinds ? unexplained.filter((key) => isOfKind(read(object, key), kinds)) : []
  return fitting.length ? fitting : unexplained
}

/** The keys that are there in place of the missing one, if there are any. They are masked. */
export function adviceOnStrayKeys(
  error: MissingKeyError,
  object: IncompleteObject,
): Advice | undefined {
  const { data, params, parentSchema = {} } = error
  if (!isRecord(data)) return undefined
  const nodes = [parentSchema, ...object.nodes.map(({ node }) => node)]
  const strays = presentKeys(data)
    .slice(0, MAX_KEYS_COMPARED)
    .filter((key) => !nodes.some((node) => declaresKey(node, key)))
  const typo = closest(String(params.key), strays)
  if (typo) return { kind: 'misspelt', key: object.showKey(typo) }

  const listsItsKeys = nodes.some(({ properties }) => properties) && !nodes.some(describesOtherKeys)
  const holder = object.nodes.find(({ node }) => node === parentSchema)
  if (!holder || !listsItsKeys) return undefined
  const renames = likelyRenames(strays, error, nodes)
  if (!renames.length || renames.length > MAX_NAMED_KEYS) return undefined
  return { kind: 'renamed', keys: renames.map((key) => object.showKey(key)), type: holder.name }
}
