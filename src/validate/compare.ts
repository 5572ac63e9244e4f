// Comparisons that generated validators call, in place of Ajv's own. Those throw on objects
// without a prototype, loop on cycles, and refuse 19.99 as a multiple of 0.01.
import { isObjectLike, tagOf } from '../schema/kinds.js'
import { isPlainObject } from '../schema/reactive.js'
import { presentKeys, read, unwrap } from './runtime.js'

/** For each object, those that it has been compared with. A pair that comes up again is a cycle. */
type ComparedPairs = Map<object, Set<object>>

const FINGERPRINT_DEPTH = 3

/** Deep equality that copes with null prototypes, cycles and proxies. */
export function equal(left: unknown, right: unknown, compared?: ComparedPairs): boolean {
  const a = unwrap(left)
  const b = unwrap(right)
  if (a === b) return true
  if (!isObjectLike(a) || !isObjectLike(b)) return false
  if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime()
  const tag = tagOf(a)
  if (tag !== tagOf(b)) return false

  const pairs: ComparedPairs = compared ?? new Map()
  const partners = pairs.get(a) ?? new Set()
  if (partners.has(b)) return true
  pairs.set(a, partners.add(b))

  if (Array.isArray(a) || a instanceof Set || a instanceof Map) {
    const ours = Array.from(a as Iterable<unknown>)
    const theirs = Array.from(b as unknown as Iterable<unknown>)
    return ours.length === theirs.length && ours.every((item, i) => equal(item, theirs[i], pairs))
  }
  // A DOM node or a RegExp keeps its contents out of reach, so only identity can tell.
  if (tag !== 'Object') return false
  const keys = presentKeys(a)
  // The same goes for an instance without public keys, which may have `#private` fields.
  if (!keys.length && !(isPlainObject(a) && isPlainObject(b))) return false

  return (
    keys.length === presentKeys(b).length &&
    keys.every((key) => equal(read(a, key), read(b, key), pairs))
  )
}

export function includes(values: unknown[], value: unknown): boolean {
  return values.some((candidate) => equal(candidate, value))
}

/** A hash: the same for equal values, and mostly different for others. */
function fingerprint(value: unknown, depth: number): string {
  if (!isObjectLike(value)) return typeof value === 'function' ? '' : String(value)
  if (value instanceof Date) return String(value.getTime())
  if (depth === 0) return ''
  const parts = Array.isArray(value)
    ? Array.from(value, (item) => fingerprint(unwrap(item), depth - 1))
    : presentKeys(value)
        .sort()
        .map((key) => fingerprint(read(value, key), depth - 1))
  return parts.join()
}

/** The indexes of the first two equal items. Only items with the same fingerprint are compared. */
export function findDuplicate(items: unknown[]): [number, number] | undefined {
  const earlier = new Map<unknown, number[]>()
  for (let index = 0; index < items.length; index++) {
    const item = unwrap(items[index])
    const bucket = isObjectLike(item) ? fingerprint(item, FINGERPRINT_DEPTH) : item
    const alike = earlier.get(bucket)
    const twin = alike?.find((other) => equal(items[other], item))
    if (twin !== undefined) return [twin, index]
    if (alike) alike.push(index)
    else earlier.set(bucket, [index])
  }
  return undefined
}

/** 19.99 is 1999 × 10 ** -2. */
function toDecimal(value: number): { digits: bigint; exponent: number } {
  const [mantissa, exponent] = value.toExponential().split('e') as [string, string]
  const fraction = mantissa.split('.')[1] ?? ''
  return { digits: BigInt(mantissa.replace('.', '')), exponent: Number(exponent) - fraction.length }
}

/** Exact on the numbers as they are written, so that 19.99 is a multiple of 0.01. */
export function isMultiple(value: number, step: number): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step)) return value % step === 0
  if (!Number.isFinite(value) || !Number.isFinite(step) || step === 0) return false
  const { digits, exponent } = toDecimal(value)
  const { digits: stepDigits, exponent: stepExponent } = toDecimal(step)
  const scale = 10n ** BigInt(Math.abs(exponent - stepExponent))
  const remainder =
    exponent > stepExponent ? (digits * scale) % stepDigits : digits % (stepDigits * scale)
  return remainder === 0n
}

/** JSON Schema's length of a string, in code points. `length` counts an emoji twice. */
export function countCharacters(text: string): number {
  let count = 0
  for (let i = 0; i < text.length; i += text.codePointAt(i)! > 0xffff ? 2 : 1) count++
  return count
}
