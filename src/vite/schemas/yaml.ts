import {
  isAlias,
  isCollection,
  isNode,
  isPair,
  isScalar,
  parseAllDocuments,
  parseDocument,
} from 'yaml'
import { FileError, positionAt } from './file-error.js'
import type { ParsedText, SourceNode } from './locations.js'
import { MAX_BYTES } from './read-text.js'

/** The core schema has JSON's values only, so that `2024-01-01` and `no` stay strings. */
const OPTIONS = {
  schema: 'core',
  merge: true,
  prettyErrors: false,
  resolveKnownTags: false,
  logLevel: 'error',
} as const

/** Aliases may make a file this many times as long, or this long if that is more. */
const MAX_GROWTH = { factor: 50, characters: 2_000_000 }

/**
 * Measures what aliases expand to without expanding them. A mere count would refuse honest files.
 */
function assertModestAliases(root: unknown, text: string): void {
  const allowed = Math.max(text.length * MAX_GROWTH.factor, MAX_GROWTH.characters)
  const limit = Math.min(allowed, MAX_BYTES)
  /** `null` while the anchor's own node is being measured. */
  const anchors = new Map<string, number | null>()
  let total = 0

  function measure(node: unknown): void {
    if (isPair(node)) return [node.key, node.value].forEach(measure)
    if (!isNode(node)) return
    if (isAlias(node)) {
      const fail = (reason: string): never => {
        throw new FileError(`The alias *${node.source} ${reason}`, positionAt(text, node.range![0]))
      }
      const size = anchors.get(node.source)
      if (size === undefined) fail('has no anchor before it. Quote it if it is text.')
      if (size === null) fail('is inside its own anchor. Use $ref for a recursive schema.')
      total += size!
      if (total > limit)
        fail(`expands the file past ${limit} characters. Use $ref to share schemas.`)
      return
    }
    const before = total
    if (node.anchor) anchors.set(node.anchor, null)
    total += isScalar(node) ? String(node.value).length + 1 : 1
    if (isCollection(node)) node.items.forEach(measure)
    if (node.anchor) anchors.set(node.anchor, total - before)
  }
  measure(root)
}

const offsetOf = (node: unknown): number => (isNode(node) && node.range?.[0]) || 0

/** An alias has no members here: they are written at its anchor. */
function sourceNode(node: unknown, offset = offsetOf(node)): SourceNode {
  const members: SourceNode['members'] = () =>
    (isCollection(node) ? node.items : []).map((item, index) =>
      isPair(item)
        ? [String(item.key), sourceNode(item.value, offsetOf(item.key))]
        : [String(index), sourceNode(item)],
    )
  return { offset, members }
}

export function parseYaml(text: string): ParsedText {
  const documents = [...parseAllDocuments(text, OPTIONS)]
  const [error] = documents.flatMap(({ errors }) => errors)
  if (error) throw new FileError(`${error.message}.`, positionAt(text, error.pos[0]))
  const [document, second] = documents.filter(
    ({ contents }) => contents && !(isScalar(contents) && contents.value === null),
  )
  if (second) {
    const position = positionAt(text, second.range[0])
    throw new FileError('A second YAML document starts here. Give each its own file.', position)
  }
  assertModestAliases(document?.contents, text)
  return {
    value: document?.toJS({ maxAliasCount: -1 }) ?? null,
    tree: () => sourceNode(document?.contents),
  }
}

export function offsetInYaml(text: string, keys: string[]): number {
  let node: unknown = parseDocument(text, OPTIONS).contents
  for (const key of keys) {
    if (isCollection(node)) node = node.get(key, true) ?? node.get(Number(key), true) ?? node
  }
  return offsetOf(node)
}
