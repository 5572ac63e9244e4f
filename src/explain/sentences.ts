import { countCharacters } from '../schema/engine/compare.js'
import { presentKeys, PROMISED_DEPTH } from '../schema/engine/runtime.js'
import { kinds, type Kind } from '../schema/kinds.js'
import { isDataRef, literalsOf, type RawError, type SchemaNode } from '../schema/node.js'
import { isRef } from '../schema/reactive.js'
import { closest, didYouMean } from '../schema/spelling.js'
import { alternativesOf } from './expectation.js'
import { misspelling } from './faults.js'
import { ANY_BRANCH, NO_BRANCH } from './unions.js'
import {
  counted,
  kindWords,
  listed,
  oneLine,
  quote,
  showCount,
  showLiteral,
  showValue,
} from './words.js'

export interface Sentence {
  expected: string
  actual: string
  /** The whole message, where "expected …, got …" would read badly. */
  text?: string
  advice?: string
}

interface Context {
  error: RawError
  node: SchemaNode
  /** The keyword's value, in words. */
  limit: string
  actual: string
  masked: boolean
}

const FORMAT_EXAMPLES: Record<string, string> = {
  'date-time': '2030-01-31T09:00:00Z',
  date: '2030-01-31',
  time: '09:00:00Z',
  duration: 'P1DT2H',
}

function adviceFor(value: unknown, expected: string): string | undefined {
  if (isRef(value)) return ' Is .value missing?'
  if (kinds.Promise(value)) return ' Is an await missing?'
  if (kinds.Date(value) && expected.includes('string')) {
    return ' Use the type "Date", or convert it with toISOString().'
  }
  return undefined
}

function mismatch(
  { error: { data }, masked }: Context,
  words: string[],
  literals: unknown[] = [],
): Sentence {
  const expected = listed(words)
  const sameType = literals.some((literal) => typeof literal === typeof data)
  const texts = literals.filter(kinds.string) as string[]
  const advice =
    typeof data === 'string' && !masked ? didYouMean(data, texts) : adviceFor(data, expected)
  const actual = showValue(data, masked, !sameType)
  return expected
    ? { expected, actual, advice }
    : { expected: 'nothing', actual, text: `not allowed, got ${actual}` }
}

function wrongKind(context: Context): Sentence {
  const allowed = [context.error.schema].flat() as Kind[]
  const infinite = allowed.includes('finite') && kinds.number(context.error.data)
  return mismatch(context, infinite ? ['a finite number'] : allowed.map(kindWords))
}

function bound(words: string): (context: Context) => Sentence {
  return ({ limit, actual }) => ({ expected: `${words} ${limit}`, actual })
}

function size(measure: (value: never) => number, noun: string, plural?: string) {
  return ({ error: { keyword, schema, data }, node, masked }: Context): Sentence => {
    const limits = node as Record<string, unknown>
    const exact = limits[`min${keyword.slice(3)}`] === limits[`max${keyword.slice(3)}`]
    const side = exact ? '' : keyword.startsWith('min') ? 'at least ' : 'at most '
    const actual = masked ? 'a masked value' : showCount(measure(data as never))
    return { expected: side + counted(schema, noun, plural), actual }
  }
}

const characters = /* @__PURE__ */ size(countCharacters, 'character')
const items = /* @__PURE__ */ size((list: unknown[]) => list.length, 'item')
const properties = /* @__PURE__ */ size(
  (object: object) => presentKeys(object).length,
  'property',
  'properties',
)

function leftover({ error: { params, data }, node }: Context): Sentence {
  const absent = Object.keys(node.properties ?? {}).filter((key) => !(key in (data as object)))
  const meant = closest(String(params!.key), absent)
  const advice = meant && ` Did you mean ${quote(meant)}?`
  return { expected: 'no such property', actual: 'one', text: 'not allowed here', advice }
}

function badKey({ error: { schema } }: Context): Sentence {
  const node = schema as SchemaNode
  const expected =
    typeof node.pattern === 'string'
      ? `a key matching /${oneLine(node.pattern)}/`
      : 'a key that fits the schema for keys'
  return { expected, actual: 'another', text: `not allowed as a key: expected ${expected}` }
}

const SENTENCES: Record<string, (context: Context) => Sentence> = {
  kinds: wrongKind,
  type: wrongKind,
  [NO_BRANCH]: (context) => {
    const { words, literals } = alternativesOf({ anyOf: context.node.anyOf ?? context.node.oneOf })
    return mismatch(context, words, literals)
  },
  const: (context) =>
    isDataRef(context.node.const)
      ? mismatch(context, [`the same as ${context.limit}`])
      : mismatch(context, [context.limit], [context.error.schema]),
  enum: (context) => {
    if (isDataRef(context.node.enum)) return mismatch(context, [`one of ${context.limit}`])
    const values = context.error.schema as unknown[]
    return mismatch(context, values.map(showLiteral), values)
  },
  minimum: /* @__PURE__ */ bound('at least'),
  maximum: /* @__PURE__ */ bound('at most'),
  exclusiveMinimum: /* @__PURE__ */ bound('more than'),
  exclusiveMaximum: /* @__PURE__ */ bound('less than'),
  multipleOf: /* @__PURE__ */ bound('a multiple of'),
  minLength: characters,
  maxLength: characters,
  minItems: items,
  maxItems: items,
  minProperties: properties,
  maxProperties: properties,
  pattern: ({ error, actual }) => ({
    expected: `a string matching /${oneLine(String(error.schema))}/`,
    actual,
  }),
  format: ({ error, actual }) => {
    const name = String(error.schema)
    const example = Object.hasOwn(FORMAT_EXAMPLES, name)
      ? ` such as "${FORMAT_EXAMPLES[name]}"`
      : ''
    return { expected: `a valid ${oneLine(name)}${example}`, actual }
  },
  items: ({ error: { params, data } }) => ({
    expected: `at most ${counted(params!.count, 'item')}`,
    actual: showCount((data as unknown[]).length),
  }),
  contains: ({ error: { params }, node: { minContains = 1, maxContains } }) => {
    const tooFew = params!.count! < minContains
    const amount = counted(tooFew ? minContains : maxContains, 'item')
    return {
      expected: `at ${tooFew ? 'least' : 'most'} ${amount} of the kind that it must contain`,
      actual: showCount(params!.count!),
    }
  },
  uniqueItems: ({ error: { params } }) => ({
    expected: 'no duplicates',
    actual: `the same item at [${params!.pair![0]}] and [${params!.pair![1]}]`,
  }),
  required: ({ error, node }) => {
    const key = String(error.params!.key)
    const declared = node.properties && Object.hasOwn(node.properties, key) && node.properties[key]
    const expected = declared ? listed(alternativesOf(declared).words) : 'a value'
    const reason =
      node.requiredBy === undefined ? '' : `, and needed when ${quote(node.requiredBy)} is there`
    const found = misspelling(error)
    const advice = found
      ? ` Did you mean it by ${quote(found)}?`
      : error.schema === 'tag'
        ? ` Expected ${expected}.`
        : adviceFor(error.data, '')
    return { expected, actual: 'nothing', text: `missing${reason}`, advice }
  },
  additionalProperties: leftover,
  unevaluatedProperties: leftover,
  propertyNames: badKey,
  mapKeys: badKey,
  not: ({ error, actual }) => {
    const { required, kinds: _kinds, ...rest } = error.schema as SchemaNode
    if (Array.isArray(required) && !Object.keys(rest).length) {
      const keys = listed(required.map(quote), 'and')
      return {
        expected: `no ${keys}`,
        actual,
        text: `must not have ${required.length > 1 ? 'all of ' : ''}${keys}`,
      }
    }
    const literals = literalsOf(rest)?.map(showLiteral)
    return {
      expected: literals
        ? `anything but ${listed(literals)}`
        : 'a value that the "not" rule allows',
      actual,
    }
  },
  oneOf: ({ error }) => ({
    expected: 'a match for exactly one alternative',
    actual: `a match for ${error.params!.count}`,
  }),
  [ANY_BRANCH]: ({ error, actual, masked }) => {
    const branches = error.params!.branches as RawError[][]
    if (branches[0]![0]!.keyword !== 'required') {
      const sentences = branches.map(([first]) => sentenceFor(first!, masked))
      return {
        expected: listed(sentences.map(({ expected }) => expected)),
        actual: sentences[0]!.actual,
      }
    }
    const needs = branches.map((errors) =>
      listed(
        errors.map(({ params }) => quote(String(params!.key))),
        'and',
      ),
    )
    const expected = branches.some((errors) => errors.length > 1)
      ? [...new Set(needs)].slice(0, 12).join(', or ')
      : listed(needs)
    return { expected, actual, text: `needs ${expected}` }
  },
  depth: ({ actual }) => {
    const levels = `${showCount(PROMISED_DEPTH)} levels`
    return {
      expected: `at most ${levels}`,
      actual,
      text: `nested deeper than the limit of ${levels}`,
    }
  },
  unreadable: ({ error }) => ({
    expected: 'a value that can be read',
    actual: 'an error',
    text: `threw while it was checked: ${oneLine(error.message!)}`,
  }),
}

/** Another library's message may quote the value, so a masked value gets a bare one. */
function foreign({ error: { keyword, schema, message }, masked, actual }: Context): Sentence {
  const rule = `the rule ${quote(keyword === 'standard' ? String(schema) : keyword)}`
  return {
    expected: `a value that passes ${rule}`,
    actual,
    text: message && !masked ? oneLine(message) : `breaks ${rule}`,
  }
}

export function sentenceFor(raw: RawError, masked: boolean): Sentence {
  const { keyword, schema, data, params, parentSchema: node = {} } = raw
  let error = raw
  let limit = showLiteral(typeof schema === 'object' && keyword !== 'const' ? '' : schema)
  if (isDataRef(schema)) {
    // Of what `$data` points at only a number is shown, since anything else may hold a secret.
    const source = schema.$data.replace(/^\d*\//, '').replaceAll('/', '.')
    const number = !masked && keyword !== 'const' && kinds.number(params?.limit)
    limit = number ? `${params!.limit} (${source})` : source
    error = { ...raw, schema: number ? params!.limit : source }
  }
  const write = Object.hasOwn(SENTENCES, keyword) ? SENTENCES[keyword]! : foreign
  const context = { error, node, limit, actual: showValue(data, masked), masked }
  try {
    return write(context)
  } catch {
    // A value that throws when it is read again still gets its issue.
    return foreign(context)
  }
}

export function toMessage({ expected, actual, text, advice }: Sentence): string {
  return (text ?? `expected ${expected}, got ${actual}`) + (advice ? `.${advice}` : '')
}
