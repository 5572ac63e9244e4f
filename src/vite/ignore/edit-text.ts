// Edits the text of a valid ignore file. jsonc-parser's own `modify` will not do: it deletes the
// comments before a removed item, and puts a new item between the last one and its comment.
import { createScanner, findNodeAtLocation, getNodeValue, type Node } from 'jsonc-parser'
import type { RulesEdit } from '../../devtools/protocol.js'
import { ruleIdentity, type IgnoreRule } from '../../report/ignore/rule.js'
import { showRule } from '../../devtools/rule-text.js'
import { EMPTY_FILE, keyOfVersion2, parseRules, treeOf } from './format.js'

function listIn(text: string): Node {
  return findNodeAtLocation(treeOf(text), ['rules'])!
}

function endOf({ offset, length }: Node): number {
  return offset + length
}

/** The offset of the comma that follows the node, past any comments. */
function commaAfter(node: Node, text: string): number | undefined {
  const scanner = createScanner(text, true)
  scanner.setPosition(endOf(node))
  scanner.scan()
  const offset = scanner.getTokenOffset()
  return text[offset] === ',' ? offset : undefined
}

function lineStartAt(text: string, offset: number): number {
  return text.lastIndexOf('\n', offset - 1) + 1
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(lineStartAt(text, offset)))![0]
}

/** Takes the line too, if nothing else is left on it. */
function cut(text: string, start: number, end: number): string {
  const lineStart = lineStartAt(text, start)
  const [blanks, lineEnd] = /^[ \t]*(\n?)/.exec(text.slice(end))!
  const startsLine = !text.slice(lineStart, start).trim()
  if (!startsLine) return text.slice(0, start) + text.slice(end)
  return text.slice(0, lineEnd ? lineStart : start) + text.slice(end + blanks.length)
}

/** Cuts from the end backwards, so that the offsets of earlier nodes stay right. */
function withoutRule(text: string, node: Node, previous: Node | undefined): string {
  const ownComma = commaAfter(node, text)
  if (ownComma !== undefined)
    return cut(cut(text, ownComma, ownComma + 1), node.offset, endOf(node))
  const rest = cut(text, node.offset, endOf(node))
  const comma = previous && commaAfter(previous, rest)
  return comma === undefined ? rest : cut(rest, comma, comma + 1)
}

function withRules(text: string, rules: IgnoreRule[]): string {
  const list = listIn(text)
  const last = list.children?.at(-1)
  const outer = indentAt(text, list.offset)
  const hasOwnLine = last && lineStartAt(text, last.offset) > list.offset
  const indent = hasOwnLine ? indentAt(text, last.offset) : outer + (outer || '  ')
  const hasTrailingComma = last && commaAfter(last, text) !== undefined

  const closingBracket = endOf(list) - 1
  let head = text.slice(0, closingBracket).trimEnd()
  if (last && !hasTrailingComma) head = `${head.slice(0, endOf(last))},${head.slice(endOf(last))}`
  const lines = rules.map((rule) => `\n${indent}${showRule(rule)}`).join(',')
  return `${head}${lines}${hasTrailingComma ? ',' : ''}\n${outer}${text.slice(closingBracket)}`
}

function asVersion2(text: string): string {
  const version = findNodeAtLocation(treeOf(text), ['version'])!
  return `${text.slice(0, version.offset)}2${text.slice(endOf(version))}`
}

/** New rules go at the end, unless they are there already. Every comment outside a rule stays. */
export function editText(original: string, { add, remove }: RulesEdit): string {
  let text = original.trim() ? original : EMPTY_FILE
  const unwanted = new Set(remove.map(ruleIdentity))
  const nodes = listIn(text).children ?? []
  for (const [index, node] of [...nodes.entries()].reverse()) {
    if (unwanted.has(ruleIdentity(getNodeValue(node) as IgnoreRule)))
      text = withoutRule(text, node, nodes[index - 1])
  }

  const added = new Map(add.map((rule) => [ruleIdentity(rule), rule]))
  for (const rule of parseRules(text)) added.delete(ruleIdentity(rule))
  if ([...added.values()].some(keyOfVersion2)) text = asVersion2(text)
  return added.size ? withRules(text, [...added.values()]) : text
}
