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
import { isPlainObject, toRaw } from '../schema/reactive.js'

/** Keywords whose verdict on a container can change with anything inside it. */
const NON_LOCAL = [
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

/** Keywords that judge a container without looking at its members' values. */
const SHELL = /^(kinds|required|(min|max)(Items|Properties)|propertyNames|mapKeys)$/

interface Plan {
  /** Each member can be judged by itself. */
  local: boolean
  parts: SchemaNode[]
  whole?: Validate
  /** The node's own rules, with nothing asked of the members' values. */
  shell?: Validate
}

const plans = /* @__PURE__ */ new WeakMap<SchemaNode, Plan>()

function isLocal(node: SchemaNode): boolean {
  return (
    !NON_LOCAL.some((keyword) => keyword in node) &&
    !node.tag?.required &&
    !Object.values(node).some(isDataRef) &&
    childrenOf(node).every((child) => statsOf(child).levelsReadAbove === 0)
  )
}

function planFor(node: SchemaNode): Plan {
  let plan = plans.get(node)
  if (!plan) {
    const parts = [...flattenAllOf(node)]
    plans.set(node, (plan = { parts, local: parts.every(isLocal) }))
  }
  return plan
}

function shellOf(node: SchemaNode): SchemaNode {
  const shell = Object.fromEntries(Object.entries(node).filter(([keyword]) => SHELL.test(keyword)))
  return isNever(node.items)
    ? { allOf: [shell, { maxItems: node.prefixItems?.length ?? 0 }] }
    : shell
}

/** The nodes whose own keywords apply to the container; nothing if it must be judged as a whole. */
function localParts(nodes: SchemaNode[], container: object): Set<SchemaNode> | undefined {
  const parts = new Set<SchemaNode>()
  const pending = [...nodes]
  for (const node of pending) {
    const plan = planFor(node)
    if (!plan.local) return undefined
    for (const part of plan.parts) {
      if (parts.has(part)) continue
      parts.add(part)
      // A union is settled if the container's kind, which cannot change, leaves one branch.
      const open = branchesOf(part)?.filter((branch) => {
        const kinds = allowedKinds(branch)
        return !kinds || isOfKind(container, kinds)
      })
      if (open && open.length !== 1) return undefined
      if (open) pending.push(open[0]!)
    }
  }
  return parts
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

/** See `Catalog.stillFits`. `root` is read as it is, so a proxy's members are proxies too. */
export function stillFits(
  engine: Engine,
  node: SchemaNode,
  root: unknown,
  { path, keys }: Change,
): boolean {
  const fitWhole = (nodes: SchemaNode[], value: unknown): boolean =>
    nodes.every((each) => !errorsOf((planFor(each).whole ??= engine.compile(each)), value))

  function descend(nodes: SchemaNode[], value: unknown, depth: number): boolean {
    if (!nodes.length) return true
    if (depth > path.length) return fitWhole(nodes, value)
    const container = toRaw(value) as object
    const steps = depth < path.length ? [path[depth]!] : keys
    // A class's getters may read any of its fields, and a Set's members have no lasting keys.
    const isMap = container instanceof Map && steps.every((key) => container.has(key))
    const parts =
      (isMap || Array.isArray(container) || isPlainObject(container)) &&
      localParts(nodes, container)
    if (!parts) return fitWhole(nodes, value)

    if (depth === path.length) {
      for (const part of parts) {
        if (errorsOf((planFor(part).shell ??= engine.compile(shellOf(part))), value)) return false
      }
    }
    return steps.every((key) => {
      const member: unknown = isMap
        ? (value as Map<Key, unknown>).get(key)
        : (value as Record<Key, unknown>)[key]
      const absent = Array.isArray(container)
        ? (key as number) >= container.length
        : !isMap && (member === undefined || !Object.hasOwn(container, key))
      return (
        absent ||
        descend(
          [...parts].flatMap((part) => memberNodes(part, container, key)),
          member,
          depth + 1,
        )
      )
    })
  }

  return descend([node], root, 0)
}
