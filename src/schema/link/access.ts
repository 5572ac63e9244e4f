// In OpenAPI one schema serves requests and responses. A `writeOnly` property is absent from
// responses and a `readOnly` one from requests, even if it is listed in `required`.
import { findInAllOf, flattenAllOf } from '../node-queries.js'
import type { Access, SchemaNode } from '../node.js'

export function accessOf({ readOnly, writeOnly }: Record<string, unknown>): Access | undefined {
  if (writeOnly === true) return 'writeOnly'
  return readOnly === true ? 'readOnly' : undefined
}

/** By a node's `required`, the write-only keys that were taken out of it. The list outlasts copies of the node. */
const writeOnlyKeys = /* @__PURE__ */ new WeakMap<object, string[]>()

/** The keys that a request must have, though the node's validator does not ask for them. */
export function requiredInRequests({ required }: SchemaNode): string[] {
  return (Array.isArray(required) && writeOnlyKeys.get(required)) || []
}

/** The properties that are marked, in the node or in anything that it extends. */
function markedProperties(node: SchemaNode): Map<string, Access> {
  const marked = new Map<string, Access>()
  for (const { properties = {} } of flattenAllOf(node)) {
    for (const [key, property] of Object.entries(properties)) {
      const access = findInAllOf(property, (each) => each.access)
      if (access && !marked.has(key)) marked.set(key, access)
    }
  }
  return marked
}

/** The fields of the node that have to change for the marked properties not to be demanded. */
function changesFor(
  node: SchemaNode,
  marked: Map<string, Access>,
  ancestors: SchemaNode[],
): SchemaNode {
  const changes: SchemaNode = {}
  if (ancestors.includes(node)) return changes
  if (Array.isArray(node.required)) {
    const { required, optionalInArguments = [] } = node
    const kept = required.filter((key) => marked.get(key) !== 'writeOnly')
    if (kept.length < required.length) {
      changes.required = kept
      const dropped = required.filter((key) => !kept.includes(key))
      writeOnlyKeys.set(kept, [...requiredInRequests(node), ...dropped])
    }
    const added = kept.filter((key) => marked.has(key) && !optionalInArguments.includes(key))
    if (added.length) changes.optionalInArguments = [...optionalInArguments, ...added]
  }

  // A parent may require what only its subtype marks. Others extend it too, so it is copied.
  const relaxed = (other: SchemaNode): SchemaNode => {
    const changed = changesFor(other, marked, [...ancestors, node])
    return Object.keys(changed).length ? { ...other, ...changed } : other
  }
  if (node.refTarget) {
    const { name, node: original } = node.refTarget
    const copy = relaxed(original)
    if (copy !== original) changes.refTarget = { name, node: copy }
  }
  const allOf = node.allOf?.map(relaxed)
  if (allOf?.some((member, index) => member !== node.allOf?.[index])) changes.allOf = allOf
  return changes
}

/**
 * Stops a linked node from requiring its write-only properties, and in arguments its read-only
 * ones.
 */
export function relaxRequired(node: SchemaNode): void {
  const marked = markedProperties(node)
  if (marked.size) Object.assign(node, changesFor(node, marked, []))
}
