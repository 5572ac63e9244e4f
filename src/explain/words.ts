import { isObjectLike, kinds, type Kind } from '../schema/kinds.js'
import type { Key } from '../schema/node.js'
import { isRef } from '../schema/reactive.js'

const MAX_QUOTE_LENGTH = 60
const MAX_LISTED = 12
const MAX_PATH_SEGMENTS = 16

export function clip(text: string, longest: number): string {
  // Copying lets the engine free a huge string that a slice would keep alive.
  return text.length > longest ? `${[...text.slice(0, longest)].join('')}…` : text
}

export function quote(text: string): string {
  return JSON.stringify(clip(text, MAX_QUOTE_LENGTH))
}

/** Text from elsewhere, made fit to stand in one line. */
export function oneLine(text: string): string {
  return clip(text, 300).replace(/[\s\p{Cc}]+/gu, ' ')
}

export function showCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',')
}

export function counted(count: unknown, noun: string, plural = `${noun}s`): string {
  return `${showCount(count as number)} ${count === 1 ? noun : plural}`
}

export function withArticle(noun: string): string {
  const vowelSound =
    /^(?:[aeio]|u(?!s[aeu]|ni|r[il]|ui|t[ci]|rn|$))/i.test(noun) || /^(HTML|SVG|XML)/.test(noun)
  return `${vowelSound ? 'an' : 'a'} ${noun}`
}

export function listed(words: string[], conjunction = 'or'): string {
  const all = [...new Set(words)]
  const last = all.length > MAX_LISTED ? `${all.length - MAX_LISTED} more` : all.pop()
  return all.length ? `${all.slice(0, MAX_LISTED).join(', ')} ${conjunction} ${last}` : (last ?? '')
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

export function className(value: object): string | undefined {
  const name: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor?.name
  return typeof name === 'string' && name && name !== 'Object'
    ? clip(name, MAX_QUOTE_LENGTH)
    : undefined
}

/** A value of the user's. Objects are only named, so that nothing secret inside them shows. */
export function showValue(value: unknown, masked: boolean, withType?: boolean): string {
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

export function showPath(path: Key[]): string {
  const parts = path.map((key, index) => {
    if (typeof key === 'number') return `[${key}]`
    return /^[\p{L}_$][\p{L}\d_$]{0,59}$/u.test(key)
      ? `${index ? '.' : ''}${key}`
      : `[${quote(key)}]`
  })
  if (parts.length > MAX_PATH_SEGMENTS) parts.splice(8, parts.length - MAX_PATH_SEGMENTS, '…')
  return parts.join('')
}
