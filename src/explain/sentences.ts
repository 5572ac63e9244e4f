import { PROMISED_DEPTH } from '../validate/runtime.js'
import { kinds, type Kind } from '../schema/kinds.js'
import { branchesOf, isDataRef, type ValidatorError } from '../schema/node.js'
import { alternativesOf } from './expectation.js'
import { keywordSentence } from './keyword-sentences.js'
import { mismatch, type Context, type Sentence } from './mismatch.js'
import { ANY_BRANCH, NO_BRANCH } from './unions.js'
import { kindWords, listed, oneLine, quote, showCount, showValue } from './words.js'

function anyBranch({ error, actual, masked }: Context): Sentence {
  const branches = error.params!.branches as ValidatorError[][]
  if (branches[0]![0]!.keyword !== 'required') {
    const sentences = branches.map(([first]) => sentenceFor(first!, masked))
    return {
      expected: listed(sentences.map(({ expected }) => expected!)),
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
}

/** For the errors that any type can give, even an expression of built-in names. */
function basicSentence(context: Context): Sentence | undefined {
  const { keyword, schema, data, message } = context.error
  if (keyword === 'kinds' || keyword === 'type') {
    const allowed = [schema].flat() as Kind[]
    const infinite = allowed.includes('finite') && kinds.number(data)
    return mismatch(context, infinite ? ['a finite number'] : allowed.map(kindWords))
  }
  if (keyword === NO_BRANCH) {
    const { words, literals } = alternativesOf({ anyOf: branchesOf(context.node) })
    return mismatch(context, words, literals)
  }
  if (keyword === 'depth') {
    const levels = `${showCount(PROMISED_DEPTH)} levels`
    const text = `nested deeper than the limit of ${levels}`
    return {
      text,
      expected: `at most ${levels}`,
      actual: context.actual,
    }
  }
  if (keyword === 'unreadable') {
    const text = `threw while it was checked: ${oneLine(message!)}`
    return {
      text,
      expected: 'a value that can be read',
      actual: 'an error',
    }
  }
  return keyword === ANY_BRANCH ? anyBranch(context) : keywordSentence(context)
}

/** Another library's message may quote the value, so a masked value gets a bare one. */
function foreign({ error: { keyword, schema, message }, masked, actual }: Context): Sentence {
  const rule = `the rule ${quote(keyword !== 'standard' ? keyword : String(schema))}`
  return {
    expected: `a value that passes ${rule}`,
    actual,
    text: message && !masked ? oneLine(message) : `breaks ${rule}`,
  }
}

export function sentenceFor(raw: ValidatorError, masked: boolean): Sentence {
  const { keyword, schema, data, params, parentSchema: node = {} } = raw
  const context: Context = { error: raw, node, actual: showValue(data, masked), masked }
  if (isDataRef(schema)) {
    // Of what `$data` points at only a number is shown, since anything else may hold a secret.
    const source = schema.$data.replace(/^\d*\//, '').replaceAll('/', '.')
    const number = !masked && keyword !== 'const' && kinds.number(params?.limit)
    context.reference = number ? `${params!.limit} (${source})` : source
    context.error = { ...raw, schema: number ? params!.limit : source }
  }
  try {
    return basicSentence(context) ?? foreign(context)
  } catch {
    // A value that throws when it is read again still gets its issue.
    return foreign(context)
  }
}

export function toMessage({ expected, actual, text, advice }: Sentence): string {
  return (text ?? `expected ${expected}, got ${actual}`) + (advice ? `.${advice}` : '')
}
