// Corrections to the tests of strings: patterns, and the formats of ajv-formats.
import type { Format } from 'ajv'
import { toRegExp } from '../schema/pattern.js'

type StringTest = (text: string) => boolean

/** No regular expression runs out of stack on a string below this length. */
export const LONG_TEXT = 10_000

/**
 * A regular expression can run out of stack on some megabytes of text. Nothing is known against
 * the text then, so it passes.
 */
function passingOnOverflow(test: StringTest): StringTest {
  return (text) => {
    if (text.length < LONG_TEXT) return test(text)
    try {
      return test(text)
    } catch {
      return true
    }
  }
}

/** What Ajv takes in place of a `RegExp`. It tells them apart by `toString`. */
export function toPatternTest(pattern: string): { test: StringTest; toString(): string } {
  const regExp = toRegExp(pattern)
  return {
    test: passingOnOverflow((text) => regExp.test(text)),
    toString: () => `pattern ${pattern}`,
  }
}

/** Base64, on one line or wrapped. It takes no stack, however long the text. */
function isBase64(text: string): boolean {
  const joined = text.replace(/\r?\n/g, '')
  const digits = joined.replace(/==?$/, '')
  return joined.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(digits)
}

/** ajv-formats refuses localhost and private addresses, which is where development happens. */
function isUrl(text: string): boolean {
  if (!/^(https?|ftp):\/\/[^\s/]/i.test(text) || /\s/.test(text)) return false
  try {
    return Boolean(new URL(text))
  } catch {
    return false
  }
}

function corrected(name: string, test: StringTest): StringTest {
  if (name === 'byte') return isBase64
  if (name === 'url') return isUrl
  if (name === 'email') return (text) => test(text.replace(/@localhost$/i, '@localhost.test'))
  return test
}

/** Takes formats of ajv-formats by name, and gives those that we use. */
export function correctFormats(formats: Record<string, Format>): Record<string, Format> {
  const entries = Object.entries(formats).map(([name, format]): [string, Format] => {
    const test = format instanceof RegExp ? (text: string) => format.test(text) : format
    // The others are for numbers, dates and times, which are short, or allow anything.
    return [name, typeof test === 'function' ? passingOnOverflow(corrected(name, test)) : format]
  })
  return Object.fromEntries(entries)
}
