// After a write to a large state, validates only what the write can have broken: the container that
// was written to, and the members that changed. Pushing one row does not validate the other rows.
import type { Change } from './type-resolver.js'
import { toRegExp } from '../schema/pattern.js'
import { errorsOf, type Engine } from './engine.js'
import { statsOf } from './node-stats.js'
import { isOfKind } from '../schema/kinds.js'
import { childrenOf } from '../schema/link/traverse.js'
import {
  branchesOf,
  flattenAllOf,
  allowedKinds,
  isDataRef,
  isNever,
} from '../schema/node-queries.js'
import type { Key, SchemaNode, Validate } from '../schema/node.js'
import { isPlainObject, isLazyRef, toRaw } from '../schema/reactive.js'

/** Keywords whose result for a container can change with a write at any depth inside it. */
const WHOLE_VALUE_KEYWORDS = [
  'const',
  'enum',
  'uniqueItems',
  'contains',
  'not',
  'if',
  'foreign',
  'custom',
  'unevaluatedItems',
  'unevaluatedProperties',
]

/** Keywords that look at a container's kind, size or keys, but not at its members' values. */
const SHALLOW_KEYWORD = /^(kinds|required|(min|max)(Items|Properties)|propertyNames|mapKeys)$/

/** What is worked out once for each node. The validators are compiled when first needed. */
interface Plan {
  /** Whether each member can be validated by itself. */
  independentMembers: boolean
  /** The node, with those behind its references and `allOf`. */
  flattened: SchemaNode[]
  validateWhole?: Validate
  /** Validates the container, but not its members' values. */
  validateShallow?: Validate
}

/** A cache. Nodes do not change once they are linked, and each belongs to one resolver. */
const plans = /* @__PURE__ */ new WeakMap<SchemaNode, Plan>()

function hasIndependentMembers(node: SchemaNode): boolean {
  return (
    !WHOLE_VALUE_KEYWORDS.some((keyword) => keyword in node) &&
    !node.tag?.required &&
    !Object.values(node).some(isDataRef) &&
    childrenOf(node).every((child) => statsOf(child).levelsReadAbove === 0)
  )
}

function planFor(node: SchemaNode): Plan {
  let plan = plans.get(node)
  if (!plan) {
    const flattened = [...flattenAllOf(node)]
    plan = { flattened, independentMembers: flattened.every(hasIndependentMembers) }
    plans.set(node, plan)
  }
  return plan
}

function shallowNodeOf(node: SchemaNode): SchemaNode {
  const shallow = Object.fromEntries(
    Object.entries(node).filter(([keyword]) => SHALLOW_KEYWORD.test(keyword)),
  )
  // `items: false` limits the length of a tuple.
  return isNever(node.items)
    ? { allOf: [shallow, { maxItems: node.prefixItems?.length ?? 0 }] }
    : shallow
}

/**
 * The nodes whose own keywords apply to the container; nothing if it must be validated as a whole.
 */
function nodesForContainer(nodes: SchemaNode[], container: object): Set<SchemaNode> | undefined {
  const applicable = new Set<SchemaNode>()
  const pending = [...nodes]
  for (const node of pending) {
    const plan = planFor(node)
    if (!plan.independentMembers) return undefined
    for (const member of plan.flattened) {
      if (applicable.has(member)) continue
      applicable.add(member)
      // A union is settled if the container's kind, which cannot change, leaves one branch.
      const possible = branchesOf(member)?.filter((branch) => {
        const kinds = allowedKinds(branch)
        return !kinds || isOfKind(container, kinds)
      })
      if (!possible) continue
      if (possible.length !== 1) return undefined
      pending.push(...possible)
    }
  }
  return applicable
}

function memberNodes(node: SchemaNode, container: object, key: Key): SchemaNode[] {
  if (Array.isArray(container))
    return [node.prefixItems?.[key as number] ?? node.items ?? []].flat()
  if (container instanceof Map) return node.members ? [node.members] : []
  const matches = Object.entries(node.patternProperties ?? {})
    .filter(([pattern]) => toRegExp(pattern).test(key as string))
    .map(([, member]) => member)
  const declared =
    node.properties?.[key] ?? (matches.length ? undefined : node.additionalProperties)
  return declared ? [declared, ...matches] : matches
}

function fitsWhole(engine: Engine, node: SchemaNode, value: unknown): boolean {
  const plan = planFor(node)
  plan.validateWhole ??= engine.compile(node)
  return !errorsOf(plan.validateWhole, value)
}

function fitsShallowly(engine: Engine, node: SchemaNode, value: unknown): boolean {
  const plan = planFor(node)
  plan.validateShallow ??= engine.compile(shallowNodeOf(node))
  return !errorsOf(plan.validateShallow, value)
}

/**
 * Not for a class, whose getters may read any field, nor a Set, whose members have no lasting keys.
 */
function canReadByKey(container: object, keys: Key[]): boolean {
  if (container instanceof Map) return keys.every((key) => container.has(key))
  return Array.isArray(container) || isPlainObject(container)
}

function isAbsent(container: object, key: Key, member: unknown): boolean {
  if (container instanceof Map) return false
  if (Array.isArray(container)) return (key as number) >= container.length
  return member === undefined || !Object.hasOwn(container, key)
}

/** Implements `TypeResolver.stillFits`. Members are read through proxies, so refs are unwrapped. */
export function stillFits(
  engine: Engine,
  node: SchemaNode,
  root: unknown,
  { path, keys }: Change,
): boolean {
  function descend(nodes: SchemaNode[], value: unknown, depth: number): boolean {
    if (!nodes.length) return true
    const fitsAll = (): boolean => nodes.every((each) => fitsWhole(engine, each, value))
    const isChangedMember = depth > path.length
    if (isChangedMember) return fitsAll()

    const container = toRaw(value) as object
    const wasWrittenTo = depth === path.length
    const nextKeys = wasWrittenTo ? keys : path.slice(depth, depth + 1)
    const applicable = canReadByKey(container, nextKeys) && nodesForContainer(nodes, container)
    // The proxy would run a lazy ref.
    const isLazy = (key: Key): boolean =>
      isLazyRef(Object.getOwnPropertyDescriptor(container, key)?.value)
    if (!applicable || nextKeys.some(isLazy)) return fitsAll()

    if (wasWrittenTo) {
      for (const each of applicable) if (!fitsShallowly(engine, each, value)) return false
    }
    return nextKeys.every((key) => {
      const member =
        container instanceof Map
          ? (value as Map<Key, unknown>).get(key)
          : (value as Record<Key, unknown>)[key]
      if (isAbsent(container, key, member)) return true
      const nodesOfMember = [...applicable].flatMap((each) => memberNodes(each, container, key))
      return descend(nodesOfMember, member, depth + 1)
    })
  }

  return descend([node], root, 0)
}
