import { escapeRegExp } from '../../schema/escape-regexp.js'
import type * as ts from '../compiler/typescript.js'
import type { Schema } from './definitions.js'
import type { TypeReader } from './reader.js'

const DECIMAL = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?`
const OTHER_BASES = String.raw`0[xX][\da-fA-F]+|0[oO][0-7]+|0[bB][01]+`
/** For `${number}`, the compiler takes whatever `Number()` does, such as " 1", "0xF" and " ". */
const NUMBER = String.raw`(?:\s*(?:${DECIMAL}|${OTHER_BASES})\s*|\s+)`
const BIGINT = String.raw`-?(?:\d+|${OTHER_BASES})`
const ANYTHING = String.raw`[\s\S]*`

/** The forms in which a positive number prints, each with at most 17 significant digits. */
const PRINTED_NUMBERS = [
  String.raw`[1-9]\d{0,16}0{0,4}`,
  String.raw`(?=.{3,18}$)[1-9]\d*\.\d*[1-9]`,
  String.raw`0\.0{0,5}[1-9](?:\d{0,15}[1-9])?`,
  // Only a number from 1e+21 up, or below 0.000001, has an exponent.
  String.raw`[1-9](?:\.\d{0,15}[1-9])?e(?:\+(?:2[1-9]|[3-9]\d|[1-3]\d\d)|-(?:[7-9]|[1-9]\d|[1-3]\d\d))`,
  'Infinity',
]
/** A key counts as a number if it is written as numbers print: "-1" and "1e+21" are, "01" is not. */
const NUMBER_KEY = `^(?:0|NaN|-?(?:${PRINTED_NUMBERS.join('|')}))$`

/** A pattern that every string of a template literal type matches. */
function templatePattern(reader: TypeReader, type: ts.TemplateLiteralType): string {
  const holes = type.getTypes().map((hole) => {
    if (reader.is(hole, 'Number')) return NUMBER
    return reader.is(hole, 'BigInt') ? BIGINT : ANYTHING
  })
  return `^${type.texts.map((text, index) => escapeRegExp(text) + (holes[index] ?? '')).join('')}$`
}

export function templateSchema(reader: TypeReader, type: ts.Type): Schema {
  const pattern = templatePattern(reader, type as ts.TemplateLiteralType)
  return { type: 'string', pattern, 'x-patternName': reader.textOf(type) }
}

/** A pattern for the keys of an index signature, if there is one that matches no other key. */
export function keyPattern(reader: TypeReader, keyType: ts.Type): string | undefined {
  if (reader.is(keyType, 'Number')) return NUMBER_KEY
  if (!keyType.isTemplateLiteralType()) return undefined
  const holes = keyType.getTypes()
  const isExact = holes.every(
    (hole) => reader.is(hole, 'String') || (holes.length === 1 && reader.is(hole, 'Number')),
  )
  return isExact ? templatePattern(reader, keyType) : undefined
}
