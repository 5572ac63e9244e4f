import { toRegExp } from '../schema/pattern.js'
import type { Key, SchemaNode } from '../schema/node.js'

/** Further keys to mask, or `false` to mask nothing. */
export type Redact = readonly (string | RegExp)[] | false

const SECRET_KEY =
  /pass?w(or)?d|passphrase|token|secret|authorization|apikey|privatekey|accesskey|credential|cookie/

/** More than a snapshot ever shows of one string. */
const MAX_SEARCHED_TEXT_LENGTH = 10_000

/** Makes `api_key`, `API-Key` and `apiKey` the same. */
function normalize(key: string): string {
  return key.toLowerCase().replace(/[-_ .]/g, '')
}

export function isSecretKey(key: string, redact: Redact): boolean {
  if (!redact || !key) return false
  const normalized = normalize(key)
  return (
    SECRET_KEY.test(normalized) ||
    redact.some((extra) =>
      typeof extra === 'string' ? normalized.includes(normalize(extra)) : key.search(extra) >= 0,
    )
  )
}

/** Adds every node that may apply to the same value, whichever branch it takes. */
function addApplicableNodes(node: SchemaNode | undefined, found: Set<SchemaNode>): void {
  if (!node || found.has(node)) return
  found.add(node)
  const { refTarget, allOf, anyOf, oneOf, resolves } = node
  for (const next of [
    refTarget?.node,
    resolves,
    node.then,
    node.else,
    allOf,
    anyOf,
    oneOf,
  ].flat()) {
    addApplicableNodes(next, found)
  }
}

function applicableNodes(nodes: (SchemaNode | undefined)[]): SchemaNode[] {
  const found = new Set<SchemaNode>()
  for (const node of nodes) addApplicableNodes(node, found)
  return [...found]
}

/** The parameter that takes an argument. A rest parameter takes all from its position on. */
function parameterAt(names: string[], index: number): string {
  const last = names.at(-1) ?? ''
  return names[index] ?? (last.includes('...') ? last : '')
}

/** The nodes that may apply to one member of a value that `node` applies to. */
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

/** Whether the text is JSON that was never parsed, and has a secret key in it. */
function containsSecretKey(text: string, redact: Redact): boolean {
  const quotedKeys = text.slice(0, MAX_SEARCHED_TEXT_LENGTH).match(/"[\w-]{1,60}"(?=\s*:)/g) ?? []
  return quotedKeys.some((quoted) => isSecretKey(quoted.slice(1, -1), redact))
}

/**
 * Decides what must be masked at one position in a value, so that passwords and tokens stay out of
 * messages and snapshots. A position is secret by its key or by its schema, and so is all below it.
 */
export interface Redactor {
  /** Whether this value must be masked at this position. */
  hides(value: unknown): boolean
  /** The redactor for a member. */
  at(key: Key): Redactor
}

export interface RedactorOptions {
  /** The key that the value stands under. */
  key?: string
  /** The types that may apply to the value. */
  nodes: (SchemaNode | undefined)[]
  /**
   * Masks strings that have no key to go by, such as the argument of `setToken`. 1 masks the value
   * itself, and 2 also the items of a list.
   */
  maskedStringLevels?: number
  /** If the value is a list of arguments: the names that serve as their keys. */
  parameterNames?: string[]
}

export function createRedactor(
  redact: Redact,
  { key = '', nodes, maskedStringLevels = 0, parameterNames = [] }: RedactorOptions,
): Redactor {
  const applicable = redact ? applicableNodes(nodes) : []
  const isSecret = isSecretKey(key, redact) || applicable.some((node) => node.secret === true)
  const redactor: Redactor = {
    hides(value) {
      if (typeof value !== 'string') return isSecret && value !== null && value !== undefined
      return isSecret || maskedStringLevels > 0 || containsSecretKey(value, redact)
    },
    at(memberKey) {
      if (isSecret || !redact) return redactor
      const members = applicable.flatMap((node) => memberNodes(node, memberKey))
      if (typeof memberKey !== 'number')
        return createRedactor(redact, { key: memberKey, nodes: members })
      return createRedactor(redact, {
        key: parameterAt(parameterNames, memberKey),
        nodes: members,
        maskedStringLevels: maskedStringLevels - 1,
      })
    },
  }
  return redactor
}
