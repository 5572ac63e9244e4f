import { toRegExp } from '../schema/pattern.js'
import type { Key, SchemaNode } from '../schema/node.js'

/** Further keys to mask, or `false` to mask nothing. */
export type Redact = readonly (string | RegExp)[] | false

const SECRET_KEY =
  /pass?w(or)?d|passphrase|token|secret|authorization|apikey|privatekey|accesskey|credential|cookie/

/** More than a snapshot ever shows of one string. */
const MAX_SEARCHED_TEXT_LENGTH = 10_000

function squeeze(key: string): string {
  return key.toLowerCase().replace(/[-_ .]/g, '')
}

export function isSecretKey(key: string, redact: Redact): boolean {
  if (!redact || !key) return false
  const squeezed = squeeze(key)
  return (
    SECRET_KEY.test(squeezed) ||
    redact.some((extra) =>
      typeof extra === 'string' ? squeezed.includes(squeeze(extra)) : key.search(extra) >= 0,
    )
  )
}

/** Adds every node that may apply to the same value, whichever branch it takes. */
function gather(node: SchemaNode | undefined, found: Set<SchemaNode>): void {
  if (!node || found.has(node)) return
  found.add(node)
  const { unit, allOf, anyOf, oneOf, resolves } = node
  for (const next of [unit?.node, resolves, node.then, node.else, allOf, anyOf, oneOf].flat()) {
    gather(next, found)
  }
}

function gatherAll(nodes: (SchemaNode | undefined)[]): SchemaNode[] {
  const found = new Set<SchemaNode>()
  for (const node of nodes) gather(node, found)
  return [...found]
}

function nameAt(names: string[], index: number): string {
  const last = names.at(-1) ?? ''
  return names[index] ?? (last.includes('...') ? last : '')
}

function memberNodes(node: SchemaNode, key: Key): (SchemaNode | undefined)[] {
  if (typeof key === 'number') {
    return [node.prefixItems?.[key] ?? node.items ?? node.unevaluatedItems?.node, node.members]
  }
  const patterns = Object.entries(node.patternProperties ?? {})
  const declared = node.properties && Object.hasOwn(node.properties, key) && node.properties[key]
  return [
    declared || (node.additionalProperties ?? node.unevaluatedProperties?.node ?? node.members),
    ...patterns.map(([pattern, member]) => (toRegExp(pattern).test(key) ? member : undefined)),
  ]
}

/** Follows a value down its keys and its type, and knows at each step whether it must be masked. */
export interface Redactor {
  hides(value: unknown): boolean
  at(key: Key): Redactor
}

/**
 * `key` is what the value stands under, and `nodes` are the types that may apply to it. `textLevels`
 * masks strings that have no key of their own, down to that depth. `names` stand for the indexes of
 * a list, as parameters do for arguments.
 */
export function createRedactor(
  redact: Redact,
  key: string,
  nodes?: (SchemaNode | undefined)[],
  textLevels = 0,
  names?: string[],
): Redactor {
  const applying = redact ? gatherAll(nodes!) : []
  const hidden = isSecretKey(key, redact) || applying.some((node) => node.secret === true)
  const secrecy: Redactor = {
    hides(value) {
      if (typeof value !== 'string') return hidden && value !== null && value !== undefined
      if (hidden || textLevels > 0) return true
      // JSON that was never parsed has keys too.
      const keys = value.slice(0, MAX_SEARCHED_TEXT_LENGTH).match(/"[\w-]{1,60}"(?=\s*:)/g) ?? []
      return keys.some((each) => isSecretKey(each.slice(1, -1), redact))
    },
    at(next) {
      if (hidden || !redact) return secrecy
      const members = applying.flatMap((node) => memberNodes(node, next))
      return typeof next === 'number'
        ? createRedactor(redact, names ? nameAt(names, next) : '', members, textLevels - 1)
        : createRedactor(redact, next, members)
    },
  }
  return secrecy
}
