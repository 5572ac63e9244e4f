import { toRegExp } from '../schema/engine/compare.js'
import type { Key, SchemaNode } from '../schema/node.js'

/** Further keys to mask, or `false` to mask nothing. */
export type Redact = readonly (string | RegExp)[] | false

const SECRET_KEY =
  /pass?w(or)?d|passphrase|token|secret|authorization|apikey|privatekey|accesskey|credential|cookie/

/** More than a snapshot ever shows of one string. */
const LONGEST_SEARCHED_TEXT = 10_000

function squeeze(key: string): string {
  return key.toLowerCase().replace(/[-_ .]/g, '')
}

export function isSecretKey(key: Key, redact: Redact): boolean {
  if (!redact || typeof key === 'number') return false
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
export class Secrecy {
  private readonly nodes = new Set<SchemaNode>()
  private readonly hidden: boolean

  /** `textLevels` masks strings that have no key of their own, down to that depth. */
  constructor(
    private readonly redact: Redact,
    nodes: (SchemaNode | undefined)[],
    private readonly textLevels = 0,
    hidden = false,
  ) {
    if (redact) for (const node of nodes) gather(node, this.nodes)
    this.hidden = hidden || [...this.nodes].some((node) => node.secret)
  }

  hides(value: unknown): boolean {
    if (value === null || value === undefined) return false
    if (this.hidden || typeof value !== 'string') return this.hidden
    // JSON that was never parsed has keys too.
    const keys = value.slice(0, LONGEST_SEARCHED_TEXT).match(/"[\w-]{1,60}"(?=\s*:)/g) ?? []
    return this.textLevels > 0 || keys.some((key) => isSecretKey(key.slice(1, -1), this.redact))
  }

  at(key: Key): Secrecy {
    if (this.hidden || !this.redact) return this
    const nodes = [...this.nodes].flatMap((node) => memberNodes(node, key))
    const textLevels = typeof key === 'number' ? this.textLevels - 1 : 0
    return new Secrecy(this.redact, nodes, textLevels, isSecretKey(key, this.redact))
  }

  along(path: Key[]): Secrecy {
    return path.reduce<Secrecy>((secrecy, key) => secrecy.at(key), this)
  }
}
