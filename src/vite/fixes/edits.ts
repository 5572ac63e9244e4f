// Writes a change as the file's author would: with their quotes, their spacing and their line breaks.
import { findNode, type Node, type Span } from '../../syntax/nodes.js'
import { ancestorsOf, type Source } from './sources.js'
import { isNullish, withoutBrackets } from './written-types.js'

/** Puts `text` in place of a span, which is empty for an insertion. */
export interface Edit extends Span {
  text: string
}

export type Literal = string | number | boolean | null

/** As a member of a union, these need brackets, or are clearer with them. */
const LOOSE_TYPE = /^TS(Function|Constructor|Conditional|Intersection)Type$/
/** What follows their inner type binds more tightly than `|`. */
const TIGHT_TYPE = /^TS(Array|Optional)Type$/
const BAR = /^[ \t]*\|[ \t]*$/
/** The end of what stands between two members, where each line starts with a bar. */
const LEADING_BAR = /(\r\n|\r|\n)[ \t]*\|[ \t]*$/
const TRAILING_BAR = /^([ \t]*\|)[^]*?((?:\r\n|\r|\n)[ \t]*)$/
/** A comment that ends the line, after any `;` or `,`. */
const LINE_COMMENT = /^([ \t]*[;,])?([ \t]*(?:\/\/.*|\/\*(?:(?!\*\/).)*\*\/[ \t]*))(?=[\r\n])/

export function insertion(offset: number, text: string): Edit {
  return { start: offset, end: offset, text }
}

export function inOrder(edits: Edit[]): Edit[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end)
}

export function applyEdits(text: string, edits: Edit[]): string {
  let result = ''
  let done = 0
  for (const edit of inOrder(edits)) {
    result += text.slice(done, edit.start) + edit.text
    done = edit.end
  }
  return result + text.slice(done)
}

/** A literal as code, with the quotes of the strings in `near`, or else of the file. */
export function literalCode(value: Literal, { text, program }: Source, near: Node): string {
  if (typeof value !== 'string') return String(value)
  const isString = (node: Node): boolean =>
    node.type === 'Literal' && typeof node.value === 'string'
  const example = findNode(near, isString) ?? findNode(program, isString)
  const quote = example ? text[example.start] : "'"
  // In a component, `</script>` would end the block even inside a string.
  const json = JSON.stringify(value).replace(
    /[\u2028\u2029]|<(?=\/script|!--)/gi,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  if (quote === '"' || (value.includes("'") && !value.includes('"'))) return json
  const escapes: Record<string, string> = { '\\"': '"', "'": "\\'" }
  return `'${json.slice(1, -1).replace(/\\.|'/g, (found) => escapes[found] ?? found)}'`
}

/** What stands between the member at `index` of a union and its neighbour. */
function gapAt(text: string, { types }: Node, index: number): string {
  const [before, after]: Node[] = types.slice(Math.max(index - 1, 0))
  return after ? text.slice(before!.end, after.start) : ''
}

function barOf({ text, program }: Source): string {
  const isOnOneLine = (node: Node): boolean =>
    node.type === 'TSUnionType' && BAR.test(gapAt(text, node, 0))
  const example = findNode(program, isOnOneLine)
  return example ? gapAt(text, example, 0) : ' | '
}

function extendUnion(source: Source, union: Node, added: string[]): Edit {
  const members: Node[] = union.types
  // By custom, `null` and `undefined` come last.
  const index = Math.max(
    members.findLastIndex((member) => !isNullish(member)),
    0,
  )
  const { end } = members[index]!
  const gap = gapAt(source.text, union, index)
  const joined = (separator: string): string => added.map((code) => separator + code).join('')

  const leading = LEADING_BAR.exec(gap)?.[0]
  const [, bar = '', lineStart] = (!leading && TRAILING_BAR.exec(gap)) || []
  const newLine = leading ?? lineStart
  if (!newLine) return insertion(end, joined(BAR.test(gap) ? gap : barOf(source)))

  const next = members[index + 1]
  if (bar && next) return insertion(next.start, added.map((code) => code + bar + newLine).join(''))
  // A comment stays with its member, and what ends the declaration moves to the new last line.
  const [rest = '', terminator = '', comment = ''] = LINE_COMMENT.exec(source.text.slice(end)) ?? []
  const text = bar + comment + newLine + added.join(bar + newLine) + terminator
  return { start: end, end: end + rest.length, text }
}

/** Makes a type allow some more values. */
export function widenType(source: Source, type: Node, values: Literal[]): Edit[] {
  const nullLast = values.toSorted((a, b) => Number(a === null) - Number(b === null))
  const added = nullLast.map((value) => literalCode(value, source, type))
  const inner = withoutBrackets(type)
  if (inner.type === 'TSUnionType') return [extendUnion(source, inner, added)]

  const isLoose = LOOSE_TYPE.test(type.type)
  const isInTight = TIGHT_TYPE.test(ancestorsOf(type)[0]!.type)
  const before = (isInTight ? '(' : '') + (isLoose ? '(' : '')
  const after = [isLoose ? ')' : '', ...added].join(barOf(source)) + (isInTight ? ')' : '')
  return [...(before ? [insertion(type.start, before)] : []), insertion(type.end, after)]
}
