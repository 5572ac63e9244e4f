// Small pieces of English. Whatever comes from users is cut to a length that fits in a message.
import { isObjectLike, kinds, type Kind } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { isRef } from '../schema/reactive.js'

const MAX_QUOTE_LENGTH = 60
const MAX_LINE_LENGTH = 300
export const MAX_LISTED = 12
const MAX_PATH_SEGMENTS = 16

export function clip(text: string, maxLength: number): string {
  // Copying lets the engine free a huge string that a slice would keep alive.
  return text.length > maxLength ? `${[...text.slice(0, maxLength)].join('')}…` : text
}

export function quote(text: string): string {
  return JSON.stringify(clip(text, MAX_QUOTE_LENGTH))
}

/** Text from elsewhere, made fit to stand in one line. */
export function oneLine(text: string): string {
  return clip(text, MAX_LINE_LENGTH).replace(/[\s\p{Cc}]+/gu, ' ')
}

/** "12,345", whatever the locale. */
export function showCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',')
}

/** "1 item", "2 items". */
export function counted(count: unknown, noun: string, plural = `${noun}s`): string {
  return `${showCount(count as number)} ${count === 1 ? noun : plural}`
}

/** "an Item", "an Upload", "an HTMLElement", but "a User" and "a URL". */
export function withArticle(noun: string): string {
  const vowelSound =
    /^(?:[aeio]|u(?!s[aeu]|ni|r[il]|ui|t[ci]|rn|$))/i.test(noun) || /^(HTML|SVG|XML)/.test(noun)
  return `${vowelSound ? 'an' : 'a'} ${noun}`
}

/** "a, b or c", without repeats. A long list ends in "or 5 more". */
export function listed(words: string[], conjunction = 'or'): string {
  const unique = [...new Set(words)]
  if (unique.length < 2) return unique[0] ?? ''
  const omitted = unique.length - MAX_LISTED
  const shown = omitted > 0 ? [...unique.slice(0, MAX_LISTED), `${omitted} more`] : unique
  return `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`
}

const KIND_WORDS: Partial<Record<Kind, string>> = {
  finite: 'a number',
  nonPrimitive: 'an object',
  nonNullish: 'a value',
}

export function kindWords(kind: Kind): string {
  if (kind === 'null' || kind === 'undefined') return kind
  return KIND_WORDS[kind] || withArticle(kind)
}

/** A value from a schema. */
export function showLiteral(value: unknown): string {
  if (typeof value === 'string') return quote(value)
  if (typeof value === 'bigint') return `${clip(String(value), MAX_QUOTE_LENGTH)}n`
  if (!isObjectLike(value)) return clip(String(value), MAX_QUOTE_LENGTH)
  try {
    return clip(JSON.stringify(value), MAX_QUOTE_LENGTH)
  } catch {
    return 'an object'
  }
}

/** The name of the class that made the object. A plain object has none. */
export function className(value: object): string | undefined {
  const name: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor?.name
  return typeof name === 'string' && name && name !== 'Object'
    ? clip(name, MAX_QUOTE_LENGTH)
    : undefined
}

/** A value of the user's. Objects are only named, so that nothing secret inside them shows. */
export function showValue(
  value: unknown,
  { masked, withType }: { masked: boolean; withType?: boolean },
): string {
  if (value === null || value === undefined || Number.isNaN(value)) return String(value)
  if (typeof value === 'function') return 'a function'
  if (!isObjectLike(value)) {
    if (masked) return `${withArticle(typeof value)} (masked)`
    const infinite = typeof value === 'number' && !Number.isFinite(value)
    return withType && !infinite ? `${showLiteral(value)} (${typeof value})` : showLiteral(value)
  }
  try {
    if (Array.isArray(value)) return 'an array'
    if (isRef(value)) return 'a Ref'
    return withArticle(kinds.Promise(value) ? 'Promise' : (className(value) ?? 'object'))
  } catch {
    return 'an unreadable object'
  }
}

/** `items[0].price`. A very long path loses its middle. */
export function showPath(path: Key[]): string {
  const segments = path.map((key, index) => {
    if (typeof key === 'number') return `[${key}]`
    return /^[\p{L}_$][\p{L}\d_$]{0,59}$/u.test(key)
      ? `${index ? '.' : ''}${key}`
      : `[${quote(key)}]`
  })
  if (segments.length > MAX_PATH_SEGMENTS)
    segments.splice(MAX_PATH_SEGMENTS / 2, segments.length - MAX_PATH_SEGMENTS, '…')
  return segments.join('')
}
