import { countCharacters } from '../validate/compare.js'
import { presentKeys } from '../validate/runtime.js'
import { literalsOf, type SchemaNode } from '../schema/node.js'
import { closest } from '../schema/spelling.js'
import { alternativesOf } from './expectation.js'
import { isLeftoverKey, misspelling } from './raw-issues.js'
import { adviceFor, mismatch, type Context, type Sentence } from './mismatch.js'
import { counted, listed, oneLine, quote, showCount, showLiteral } from './words.js'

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

function literal(context: Context): Sentence {
  const { error, reference } = context
  const isConst = error.keyword === 'const'
  if (reference !== undefined)
    return mismatch(context, [`${isConst ? 'the same as' : 'one of'} ${reference}`])
  const values = isConst ? [error.schema] : (error.schema as unknown[])
  return mismatch(context, values.map(showLiteral), values)
}

function bound({ error: { keyword, schema }, reference, actual }: Context): Sentence {
  return { expected: `${BOUNDS[keyword]} ${reference ?? showLiteral(schema)}`, actual }
}

function size({ error: { keyword, schema, data }, node, masked }: Context): Sentence {
  const limits = node as Record<string, unknown>
  const measured = keyword.slice(3)
  const exact = limits[`min${measured}`] === limits[`max${measured}`]
  const side = exact ? '' : keyword.startsWith('min') ? 'at least ' : 'at most '
  const [amount, count] =
    measured === 'Length'
      ? [counted(schema, 'character'), countCharacters(data as string)]
      : measured === 'Items'
        ? [counted(schema, 'item'), (data as unknown[]).length]
        : [counted(schema, 'property', 'properties'), presentKeys(data as object).length]
  return { expected: side + amount, actual: masked ? 'a masked value' : showCount(count) }
}

function pattern({ error, actual }: Context): Sentence {
  return { expected: `a string matching /${oneLine(String(error.schema))}/`, actual }
}

function format({ error, actual }: Context): Sentence {
  const name = String(error.schema)
  const example = Object.hasOwn(FORMAT_EXAMPLES, name) ? ` such as "${FORMAT_EXAMPLES[name]}"` : ''
  return { expected: `a valid ${oneLine(name)}${example}`, actual }
}

function surplusItems({ error: { params, data } }: Context): Sentence {
  return {
    expected: `at most ${counted(params!.count, 'item')}`,
    actual: showCount((data as unknown[]).length),
  }
}

function contains({
  error: { params },
  node: { minContains = 1, maxContains },
}: Context): Sentence {
  const tooFew = params!.count! < minContains
  const amount = counted(tooFew ? minContains : maxContains, 'item')
  return {
    expected: `at ${tooFew ? 'least' : 'most'} ${amount} of the kind that it must contain`,
    actual: showCount(params!.count!),
  }
}

function duplicate({ error: { params } }: Context): Sentence {
  return {
    expected: 'no duplicates',
    actual: `the same item at [${params!.pair![0]}] and [${params!.pair![1]}]`,
  }
}

function missing({ error, node }: Context): Sentence {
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
}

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

function negation({ error, actual }: Context): Sentence {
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
    expected: literals ? `anything but ${listed(literals)}` : 'a value that the "not" rule allows',
    actual,
  }
}

function severalMatches({ error }: Context): Sentence {
  return {
    expected: 'a match for exactly one alternative',
    actual: `a match for ${error.params!.count}`,
  }
}

/** Not a table, from which a minifier could not drop the keywords that an app's schemas lack. */
export function keywordSentence(context: Context): Sentence | undefined {
  const { keyword } = context.error
  if (keyword === 'required') return missing(context)
  if (/^(const|enum)$/.test(keyword)) return literal(context)
  if (Object.hasOwn(BOUNDS, keyword)) return bound(context)
  if (/^(min|max)(Length|Items|Properties)$/.test(keyword)) return size(context)
  if (keyword === 'pattern') return pattern(context)
  if (keyword === 'format') return format(context)
  if (keyword === 'items') return surplusItems(context)
  if (isLeftoverKey(context.error)) return leftover(context)
  if (keyword === 'contains') return contains(context)
  if (keyword === 'uniqueItems') return duplicate(context)
  if (/^(propertyNames|mapKeys)$/.test(keyword)) return badKey(context)
  if (keyword === 'not') return negation(context)
  if (keyword === 'oneOf') return severalMatches(context)
  return undefined
}
