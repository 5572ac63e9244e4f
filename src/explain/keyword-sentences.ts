// One sentence for each keyword of JSON Schema. `keywordSentence`, at the end, is the index.
import { kinds, type Kind } from '../schema/kinds.js'
import { literalsOf } from '../schema/node-queries.js'
import type {
  DuplicateItemError,
  InvalidKeyError,
  ItemCountError,
  MissingKeyError,
  SchemaNode,
  UnexpectedKeyError,
  ValidatorError,
  ValueError,
} from '../schema/node.js'
import { closest } from '../schema/spelling.js'
import { countCharacters } from '../validate/compare.js'
import { presentKeys } from '../validate/runtime.js'
import { adviceOnValue, type Advice } from './advice.js'
import { alternativesOf } from './expectation.js'
import { propertyNode } from './member-nodes.js'
import { MAX_LEADING_LENGTH, mismatch, type Sentence, type SentenceContext } from './mismatch.js'
import { adviceOnStrayKeys } from './stray-keys.js'
import { counted, kindWords, listed, oneLine, quote, showCount, showLiteral } from './words.js'

const BOUNDS: Record<string, string> = {
  minimum: 'at least',
  maximum: 'at most',
  exclusiveMinimum: 'more than',
  exclusiveMaximum: 'less than',
  multipleOf: 'a multiple of',
}

const FORMAT_EXAMPLES: Record<string, string> = {
  'date-time': '2030-01-31T09:00:00Z',
  date: '2030-01-31',
  time: '09:00:00Z',
  duration: 'P1DT2H',
}

function wrongKind({ schema, data }: ValueError, context: SentenceContext): Sentence {
  const allowed = [schema].flat() as Kind[]
  const isInfinite = allowed.includes('finite') && kinds.number(data)
  const words = isInfinite ? ['a finite number'] : allowed.map(kindWords)
  return mismatch(data, { words, literals: [] }, context)
}

function wrongLiteral({ keyword, schema, data }: ValueError, context: SentenceContext): Sentence {
  if (context.dataSource !== undefined) {
    const relation = keyword === 'const' ? 'the same as' : 'one of'
    return mismatch(data, { words: [`${relation} ${context.dataSource}`], literals: [] }, context)
  }
  const literals = keyword === 'const' ? [schema] : (schema as unknown[])
  return mismatch(data, { words: literals.map(showLiteral), literals }, context)
}

function outOfBounds(
  { keyword, schema }: ValueError,
  { dataSource, actual }: SentenceContext,
): Sentence {
  return { expected: `${BOUNDS[keyword]} ${dataSource ?? showLiteral(schema)}`, actual }
}

/** What each `min…` and `max…` pair counts, by the rest of its name. */
const SIZES = {
  Length: {
    noun: 'character',
    plural: 'characters',
    of: (data: unknown) => countCharacters(data as string),
  },
  Items: { noun: 'item', plural: 'items', of: (data: unknown) => (data as unknown[]).length },
  Properties: {
    noun: 'property',
    plural: 'properties',
    of: (data: unknown) => presentKeys(data as object).length,
  },
}

function wrongSize(
  { keyword, schema, data }: ValueError,
  { node, masked }: SentenceContext,
): Sentence {
  const name = keyword.replace(/^(min|max)/, '') as keyof typeof SIZES
  const size = SIZES[name]
  const amount = counted(schema, size.noun, size.plural)
  const isExact = node[`min${name}`] === node[`max${name}`]
  const side = keyword.startsWith('min') ? 'at least' : 'at most'
  return {
    expected: isExact ? amount : `${side} ${amount}`,
    actual: masked ? 'a masked value' : showCount(size.of(data)),
  }
}

function wrongPattern({ schema }: ValueError, { node, actual }: SentenceContext): Sentence {
  const expected = node.patternName
    ? `a string of the form ${oneLine(node.patternName)}`
    : `a string matching /${oneLine(String(schema))}/`
  return { expected, actual, actualFirst: expected.length > MAX_LEADING_LENGTH }
}

function wrongFormat({ schema }: ValueError, { actual }: SentenceContext): Sentence {
  const name = String(schema)
  const example = Object.hasOwn(FORMAT_EXAMPLES, name) ? ` such as "${FORMAT_EXAMPLES[name]}"` : ''
  return { expected: `a valid ${oneLine(name)}${example}`, actual }
}

function surplusItems({ params, data }: ItemCountError): Sentence {
  return { expected: `at most ${counted(params.count, 'item')}`, actual: showCount(data.length) }
}

function wrongContainsCount({ params }: ItemCountError, { node }: SentenceContext): Sentence {
  const { minContains = 1, maxContains } = node
  const amount =
    params.count < minContains
      ? `at least ${counted(minContains, 'item')}`
      : `at most ${counted(maxContains, 'item')}`
  return { expected: `${amount} of the kind that it must contain`, actual: showCount(params.count) }
}

function duplicateItem({ params }: DuplicateItemError): Sentence {
  const [first, second] = params.pair
  return { expected: 'no duplicates', actual: `the same item at [${first}] and [${second}]` }
}

function missingKey(error: MissingKeyError, { node, container }: SentenceContext): Sentence {
  const declared = propertyNode(node, error.params.key)
  const expected = declared ? listed(alternativesOf(declared).words) : 'a value'
  const reason =
    node.requiredBy === undefined ? '' : `, and needed when ${quote(node.requiredBy)} is there`
  const advice: Advice | undefined =
    adviceOnValue(error.data, '') ??
    adviceOnStrayKeys(error, container()) ??
    (error.isTag ? { kind: 'tag', expected } : undefined)
  return { expected, actual: 'nothing', text: `missing${reason}`, advice }
}

function unexpectedKey({ params, data }: UnexpectedKeyError, { node }: SentenceContext): Sentence {
  const absent = Object.keys(node.properties ?? {}).filter((key) => !(key in (data as object)))
  const meant = closest(params.key, absent)
  const advice: Advice | undefined = meant ? { kind: 'meant', text: meant } : undefined
  return { expected: 'no such property', actual: 'one', text: 'not allowed here', advice }
}

function invalidKey({ schema: { pattern } }: InvalidKeyError): Sentence {
  const expected =
    typeof pattern === 'string'
      ? `a key matching /${oneLine(pattern)}/`
      : 'a key that fits the schema for keys'
  return { expected, actual: 'another', text: `not allowed as a key: expected ${expected}` }
}

function forbiddenByNot({ schema }: ValueError, { actual }: SentenceContext): Sentence {
  const { required, kinds: _kinds, ...rest } = schema as SchemaNode
  const onlyForbidsKeys = Array.isArray(required) && !Object.keys(rest).length
  if (onlyForbidsKeys) {
    const keys = listed(required.map(quote), 'and')
    return {
      expected: `no ${keys}`,
      actual,
      text: `must not have ${required.length > 1 ? 'all of ' : ''}${keys}`,
    }
  }
  const literals = literalsOf(rest)?.map(showLiteral)
  return {
    expected: literals ? `anything but ${listed(literals)}` : 'a value that the "not" rule allows',
    actual,
  }
}

/** The sentence for a broken keyword, or nothing for a keyword that is not ours. */
export function keywordSentence(
  error: ValidatorError,
  context: SentenceContext,
): Sentence | undefined {
  switch (error.keyword) {
    case 'kinds':
    case 'type':
      return wrongKind(error, context)
    case 'const':
    case 'enum':
      return wrongLiteral(error, context)
    case 'minimum':
    case 'maximum':
    case 'exclusiveMinimum':
    case 'exclusiveMaximum':
    case 'multipleOf':
      return outOfBounds(error, context)
    case 'minLength':
    case 'maxLength':
    case 'minItems':
    case 'maxItems':
    case 'minProperties':
    case 'maxProperties':
      return wrongSize(error, context)
    case 'pattern':
      return wrongPattern(error, context)
    case 'format':
      return wrongFormat(error, context)
    case 'items':
      return surplusItems(error)
    case 'contains':
      return wrongContainsCount(error, context)
    case 'uniqueItems':
      return duplicateItem(error)
    case 'required':
      return missingKey(error, context)
    case 'additionalProperties':
    case 'unevaluatedProperties':
      return unexpectedKey(error, context)
    case 'propertyNames':
    case 'mapKeys':
      return invalidKey(error)
    case 'not':
      return forbiddenByNot(error, context)
    case 'oneOf':
      return {
        expected: 'a match for exactly one alternative',
        actual: `a match for ${error.params.count}`,
      }
    default:
      return undefined
  }
}
