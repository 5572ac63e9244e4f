// The stored formats "ignore file 1" and "ignore file 2". See docs/reference/ignoring.md.
import { parseTree, type Node } from 'jsonc-parser'
import { whyNotARule, type IgnoreRule } from '../../report/ignore/rule.js'
import { isRecord } from '../../schema/kinds.js'
import { FileError, positionAt } from '../schemas/file-error.js'
import { offsetInJson, parseJson } from '../schemas/json.js'

const LATEST_VERSION = 2
const KEYS_OF_VERSION_2 = ['field', 'got', 'exact', 'kind', 'file'] as const
const OUTLINE = `{ "version": 1, "rules": [] }`

export const EMPTY_FILE = `{\n  "version": 1,\n  "rules": []\n}\n`

/** A key of the rule that version 1 does not have. */
export function keyOfVersion2(rule: IgnoreRule): string | undefined {
  return KEYS_OF_VERSION_2.find((key) => rule[key] !== undefined)
}

/** The syntax tree of a text that `parseJson` accepts. */
export function treeOf(text: string): Node {
  return parseTree(text, [], { allowTrailingComma: true })!
}

/** A merge can leave a key twice, and JSON would keep only the last in silence. */
function assertKeysDiffer(node: Node, text: string): void {
  const seen = new Set<unknown>()
  for (const child of node.children ?? []) {
    assertKeysDiffer(child, text)
    if (child.type !== 'property') continue
    const key: unknown = child.children?.[0]?.value
    if (seen.has(key)) {
      const position = positionAt(text, child.offset)
      throw new FileError(`The key ${JSON.stringify(key)} is there twice.`, position)
    }
    seen.add(key)
  }
}

/** The rules in the text of an ignore file. Throws a `FileError` for its first mistake. */
export function parseRules(text: string): IgnoreRule[] {
  if (!text.trim()) return []
  const errorAt = (keys: string[], reason: string): FileError =>
    new FileError(reason, positionAt(text, offsetInJson(text, keys)))

  const file = parseJson(text).value
  if (!isRecord(file)) throw errorAt([], `The file must hold an object, as in ${OUTLINE}.`)
  const { version, rules } = file
  if (Number.isInteger(version) && (version as number) > LATEST_VERSION) {
    throw errorAt(
      ['version'],
      `The file has version ${version}, and this Storeguard reads up to version ${LATEST_VERSION}. Update the storeguard package.`,
    )
  }
  if (version !== 1 && version !== 2)
    throw errorAt(['version'], `"version" must be 1 or 2, as in ${OUTLINE}.`)
  assertKeysDiffer(treeOf(text), text)
  if (!Array.isArray(rules)) throw errorAt(['rules'], `"rules" must be a list, as in ${OUTLINE}.`)
  for (const [index, rule] of rules.entries()) {
    const problem = whyNotARule(rule)
    if (problem)
      throw errorAt(['rules', String(index)], `Rule ${index + 1} is not valid. ${problem}`)
    const key = version === 1 && keyOfVersion2(rule)
    if (key)
      throw errorAt(
        ['rules', String(index)],
        `Rule ${index + 1} has "${key}", which needs "version": 2.`,
      )
  }
  return rules as IgnoreRule[]
}
