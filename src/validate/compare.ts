// Comparisons that generated validators call, where Ajv's own crash or cry wolf.
import { isObjectLike, tagOf } from '../schema/kinds.js'
import { isPlainObject } from '../schema/reactive.js'
import { presentKeys, read, unwrap } from './runtime.js'

type Pairs = Map<object, Set<object>>

/** Deep equality that bears null prototypes, cycles and proxies. */
export function equal(left: unknown, right: unknown, open?: Pairs): boolean {
  const a = unwrap(left)
  const b = unwrap(right)
  if (a === b) return true
  if (!isObjectLike(a) || !isObjectLike(b)) return false
  if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime()
  const tag = tagOf(a)
  if (tag !== tagOf(b)) return false

  const pairs: Pairs = open ?? new Map()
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
  // So may an instance, in `#private` fields.
  if (!keys.length && !(isPlainObject(a) && isPlainObject(b))) return false

  return (
    keys.length === presentKeys(b).length &&
    keys.every((key) => equal(read(a, key), read(b, key), pairs))
  )
}

export function includes(values: unknown[], value: unknown): boolean {
  return values.some((candidate) => equal(candidate, value))
}

/** The same for equal values, and mostly different for others. */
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

export function findDuplicate(items: unknown[]): [number, number] | undefined {
  const earlier = new Map<unknown, number[]>()
  for (let index = 0; index < items.length; index++) {
    const item = unwrap(items[index])
    const print = isObjectLike(item) ? fingerprint(item, 3) : item
    const alike = earlier.get(print)
    const twin = alike?.find((other) => equal(items[other], item))
    if (twin !== undefined) return [twin, index]
    if (alike) alike.push(index)
    else earlier.set(print, [index])
  }
  return undefined
}

function decimal(value: number): [digits: bigint, exponent: number] {
  const [mantissa, exponent] = value.toExponential().split('e') as [string, string]
  const fraction = mantissa.split('.')[1] ?? ''
  return [BigInt(mantissa.replace('.', '')), Number(exponent) - fraction.length]
}

/** Exact on the numbers as they are written, so that 19.99 is a multiple of 0.01. */
export function isMultiple(value: number, step: number): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step)) return value % step === 0
  if (!Number.isFinite(value) || !Number.isFinite(step) || step === 0) return false
  const [digits, exponent] = decimal(value)
  const [stepDigits, stepExponent] = decimal(step)
  const scale = 10n ** BigInt(Math.abs(exponent - stepExponent))
  return (
    (exponent > stepExponent ? (digits * scale) % stepDigits : digits % (stepDigits * scale)) === 0n
  )
}

export function countCharacters(text: string): number {
  let count = 0
  for (let i = 0; i < text.length; i += text.codePointAt(i)! > 0xffff ? 2 : 1) count++
  return count
}
