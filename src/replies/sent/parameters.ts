// Reads the values of parameters out of a URL. A URL has only text, which may stand for several values:
// `7` for a number or a string, `a,b` for a list. The first reading that fits the schema counts.
import { branchesOf, flattenAllOf } from '../../schema/node-queries.js'
import type { SchemaNode } from '../../schema/node.js'
import { splitPath, type Route } from '../routes/table.js'
import type { Parameter } from './operation.js'

/** Whether a value fits a schema. */
export type Fits = (node: SchemaNode, value: unknown) => boolean

/** For a parameter that is there, in a form that the specification does not describe. */
export const UNREADABLE = Symbol()

const DELIMITERS: Record<string, string> = {
  spaceDelimited: ' ',
  pipeDelimited: '|',
  tabDelimited: '\t',
}
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i
const WORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
])

/** The node, and all that may apply to the same value. */
function alternativesOf(node: SchemaNode): SchemaNode[] {
  const found = flattenAllOf(node)
  // The loop comes to the nodes that it adds, too.
  for (const each of found) for (const branch of branchesOf(each) ?? []) flattenAllOf(branch, found)
  return [...found]
}

function takes(node: SchemaNode, ...wanted: string[]): boolean {
  return alternativesOf(node).some(({ kinds }) => kinds?.some((kind) => wanted.includes(kind)))
}

/** Where none fits, the first, which is the one that the message should speak of. */
function firstFitting(readings: unknown[], node: SchemaNode, fits: Fits): unknown {
  return readings[
    Math.max(
      0,
      readings.findIndex((reading) => fits(node, reading)),
    )
  ]
}

function readText(text: string, node: SchemaNode | undefined, fits: Fits): unknown {
  const parsed = NUMBER.test(text) ? Number(text) : WORDS.get(text)
  if (!node || parsed === undefined) return text
  const isMeant = typeof parsed === 'number' && takes(node, 'number', 'integer')
  return firstFitting(isMeant ? [parsed, text] : [text, parsed], node, fits)
}

function readList(texts: string[], node: SchemaNode, fits: Fits): unknown[] {
  const nodes = alternativesOf(node)
  const itemAt = (index: number): SchemaNode | undefined =>
    nodes.map(({ prefixItems, items }) => prefixItems?.[index] ?? items).find(Boolean)
  return texts.map((text, index) => readText(text, itemAt(index), fits))
}

function readObject(entries: string[][], node: SchemaNode, fits: Fits): unknown {
  const nodes = alternativesOf(node)
  const members = [...new Set(entries.map(([key = '']) => key))].map((key) => {
    const member =
      nodes.find(({ properties = {} }) => Object.hasOwn(properties, key))?.properties?.[key] ??
      nodes.find(({ additionalProperties }) => additionalProperties)?.additionalProperties
    const texts = entries.flatMap(([each, text = '']) => (each === key ? text : []))
    if (!member) return [key, texts.at(-1)]
    if (takes(member, 'object')) return [key, UNREADABLE]
    if (takes(member, 'array')) return [key, readList(texts, member, fits)]
    return [key, texts.at(-1) ? readText(texts.at(-1)!, member, fits) : UNREADABLE]
  })
  return members.some(([, value]) => value === UNREADABLE)
    ? UNREADABLE
    : Object.fromEntries(members)
}

/** `[[a, 1], [b, 2]]` for `a,1,b,2`, or for `a=1,b=2` where it is exploded. */
function toEntries(parts: string[], { explode }: Parameter): string[][] {
  if (explode) return parts.map((part) => part.split(/=(.*)/s, 2))
  return parts.flatMap((key, index) => (index % 2 ? [] : [[key, parts[index + 1] ?? '']]))
}

function readParts(
  { whole, parts }: { whole: string; parts: string[] },
  parameter: Parameter,
  node: SchemaNode,
  fits: Fits,
): unknown {
  const readings = [
    ...(takes(node, 'array') ? [readList(parts, node, fits)] : []),
    ...(takes(node, 'object') ? [readObject(toEntries(parts, parameter), node, fits)] : []),
    readText(whole, node, fits),
  ]
  return readings.includes(UNREADABLE) ? UNREADABLE : firstFitting(readings, node, fits)
}

/** `undefined` if the query lacks it. */
export function readQuery(
  query: URLSearchParams,
  parameter: Parameter,
  node: SchemaNode,
  fits: Fits,
): unknown {
  const { name, style, explode } = parameter
  const entries = [...query]
  // Brackets after a list's name are not in the specification, but axios writes them, and servers read them.
  const texts = entries.flatMap(([key, text]) =>
    key.replace(/\[\d*\]$/, '') === name || key === name ? text : [],
  )
  const inner = entries.filter(([key]) => key.startsWith(`${name}[`) || key.startsWith(`${name}.`))

  if (takes(node, 'object') && (explode || style === 'deepObject')) {
    if (style === 'deepObject' && inner.length && !texts.length) {
      const members = inner.map(([key, text]) => [key.slice(name.length + 1, -1), text])
      return members.some(([key]) => /[[\]]/.test(key!))
        ? UNREADABLE
        : readObject(members, node, fits)
    }
    if (texts.length || inner.length) return UNREADABLE
    // Exploded, its members are parameters of their own, and an empty object leaves no trace.
    const keys = alternativesOf(node).flatMap(({ properties = {} }) => Object.keys(properties))
    const members = entries.filter(([key]) => keys.includes(key))
    if (members.length) return readObject(members, node, fits)
    return style === 'deepObject' ? undefined : UNREADABLE
  }
  if (!texts.length) return inner.length ? UNREADABLE : undefined
  // An empty field of a form. Most servers take it for absent.
  if (texts.every((text) => !text)) return UNREADABLE
  const parts = explode ? texts : texts.flatMap((text) => text.split(DELIMITERS[style] ?? ','))
  return readParts({ whole: texts.at(-1)!, parts }, parameter, node, fits)
}

/** The texts in a path by the names of their parameters. A segment with two cannot be parted surely. */
export function pathTexts({ template, segments }: Route, url: URL): Map<string, string> {
  const written = splitPath(template)
  const sent = splitPath(url.pathname).slice(-written.length)
  const tests = segments.slice(-written.length)
  // A proxy may have rewritten the path, or a template as open as `/{id}` may have caught a file's.
  const isSure =
    sent.length === written.length &&
    sent.every((text, at) => tests[at]?.matches(text)) &&
    segments.some(({ exactness }) => exactness > 0)
  const texts = new Map<string, string>()
  for (const [at, segment] of isSure ? written.entries() : []) {
    const [, before = '', name, after = ''] = /^([^{]*)\{([^{}]*)\}([^{]*)$/.exec(segment) ?? []
    if (name) texts.set(name, sent[at]!.slice(before.length, sent[at]!.length - after.length))
  }
  return texts
}

export function readPath(
  text: string | undefined,
  parameter: Parameter,
  node: SchemaNode,
  fits: Fits,
): unknown {
  const { name, style, explode } = parameter
  const mark = { label: '.', matrix: ';' }[style] ?? ''
  if (text === undefined || !text.startsWith(mark)) return UNREADABLE
  const withoutName = (part: string): string =>
    style === 'matrix' && part.startsWith(`${name}=`) ? part.slice(name.length + 1) : part
  const whole = withoutName(text.slice(mark.length))
  const parts = whole.split(explode && mark ? mark : ',').map(withoutName)
  return readParts({ whole, parts }, parameter, node, fits)
}
