import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser'
import { FileError, positionAt } from './file-error.js'
import type { ParsedText, SourceNode } from './locations.js'

const LENIENT = { allowTrailingComma: true }

/** "CommaExpected" becomes "Comma expected". */
function describe({ error, offset, length }: ParseError, text: string): string {
  const cause = printParseErrorCode(error).replace(
    /\B[A-Z]/g,
    (letter) => ` ${letter.toLowerCase()}`,
  )
  const found = text.slice(offset, offset + Math.min(length, 40))
  return `${cause}, at ${found ? JSON.stringify(found) : 'the end of the file'}.`
}

function parseValue(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    const errors: ParseError[] = []
    const tree = parseTree(text, errors, LENIENT)
    const [error] = errors
    if (error) throw new FileError(describe(error, text), positionAt(text, error.offset))
    return getNodeValue(tree!)
  }
}

function sourceNode(node: Node | undefined, offset = node?.offset ?? 0): SourceNode {
  const members: SourceNode['members'] = () =>
    (node?.children ?? []).map((child, index) => {
      if (child.type !== 'property') return [String(index), sourceNode(child)]
      const [key, value] = child.children ?? []
      return [String(key?.value), sourceNode(value, child.offset)]
    })
  return { offset, members }
}

/** JSON, with comments and trailing commas. */
export function parseJson(text: string): ParsedText {
  return { value: parseValue(text), tree: () => sourceNode(parseTree(text, [], LENIENT)) }
}

export function offsetInJson(text: string, keys: string[]): number {
  let node = parseTree(text, [], LENIENT)
  for (const key of keys) {
    node = node && (findNodeAtLocation(node, [node.type === 'array' ? Number(key) : key]) ?? node)
  }
  return node?.offset ?? 0
}

/** As `JSON.stringify`, but an infinite bound stays one. */
export function toJsonText(value: unknown): string {
  const mark = '\0infinite '
  const text = JSON.stringify(value, (_key, member: unknown) =>
    member === Infinity || member === -Infinity ? `${mark}${Math.sign(member)}` : member,
  )
  return text.replace(/"\\u0000infinite (-?1)"/g, '$1e999')
}
