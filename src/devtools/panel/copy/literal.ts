import { isContainer } from '../model/snapshot.js'

const WIDTH = 72

/** A piece of source code in place of a value, or a value with a comment before it. */
export class Annotated {
  constructor(readonly parts: { code?: string; value?: unknown; comment?: string }) {}
}

/** A string literal, valid as JSON and as JavaScript, and safe on one line of a comment. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

/** Writes JSON with short containers on one line. As `code`, `__proto__` stays an own key. */
export function writeLiteral(value: unknown, as: 'json' | 'code', indent = ''): string {
  if (value instanceof Annotated) {
    const { code, comment } = value.parts
    const note = comment ? `/* ${comment.replace(/\*\/|[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ')} */ ` : ''
    return note + (code ?? writeLiteral(value.parts.value, as, indent))
  }
  if (!isContainer(value)) return typeof value === 'string' ? quote(value) : String(value)
  const inner = `${indent}  `
  const isList = Array.isArray(value)
  const members = Object.entries(value).map(([key, member]) => {
    const name = as === 'code' && key === '__proto__' ? `[${quote(key)}]` : quote(key)
    return `${isList ? '' : `${name}: `}${writeLiteral(member, as, inner)}`
  })
  const line = members.join(', ')
  const [open, close] = isList ? '[]' : '{}'
  if (!line) return `${open}${close}`
  const fitsOnOneLine = line.length + indent.length < WIDTH && !line.includes('\n')
  if (fitsOnOneLine) return isList ? `[${line}]` : `{ ${line} }`
  return `${open}\n${inner}${members.join(`,\n${inner}`)}\n${indent}${close}`
}
