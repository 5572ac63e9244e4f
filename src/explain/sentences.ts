// Chooses the sentence for an error. Those for JSON Schema's keywords are in keyword-sentences.ts.
import { kinds } from '../schema/kinds.js'
import { branchesOf, isDataRef } from '../schema/node-queries.js'
import type { DataRef, TiedBranchesError, ValidatorError, ValueError } from '../schema/node.js'
import { PROMISED_DEPTH } from '../validate/recursion.js'
import { showAdvice } from './advice.js'
import { offendingKey } from './errors.js'
import { alternativesOf } from './expectation.js'
import { keywordSentence } from './keyword-sentences.js'
import { mismatch, type Sentence, type SentenceContext, type ErrorPlace } from './mismatch.js'
import { MASK } from './secret-text.js'
import { listed, MAX_LISTED, oneLine, quote, showCount, showValue } from './words.js'

/** Offers each of the branches. Either all of them only lack keys, or each breaks one rule. */
function tiedBranches(
  { params: { branches } }: TiedBranchesError,
  { actual, masked, maskText, container }: SentenceContext,
): Sentence {
  const errors = branches.flat()
  if (errors[0]?.keyword !== 'required') {
    const sentences = errors.map((error) => sentenceFor(error, { masked, maskText, container }))
    return {
      expected: listed(sentences.flatMap(({ expected }) => expected ?? [])),
      actual: sentences[0]?.actual,
    }
  }
  const quoteKey = (error: ValidatorError): string => quote(String(offendingKey(error)))
  const needs = branches.map((missing) => listed(missing.map(quoteKey), 'and'))
  // The comma shows what belongs together in `"a" and "b", or "c"`.
  const expected = branches.some((missing) => missing.length > 1)
    ? [...new Set(needs)].slice(0, MAX_LISTED).join(', or ')
    : listed(needs)
  return { expected, actual, text: `needs ${expected}` }
}

/** Our own words for the error, if we have any. */
function ownSentence(error: ValidatorError, context: SentenceContext): Sentence | undefined {
  switch (error.keyword) {
    case 'noBranch':
      return mismatch(error.data, alternativesOf({ anyOf: branchesOf(context.node) }), context)
    case 'tiedBranches':
      return tiedBranches(error, context)
    case 'depth': {
      const levels = `${showCount(PROMISED_DEPTH)} levels`
      return {
        text: `nested deeper than the limit of ${levels}`,
        expected: `at most ${levels}`,
        actual: context.actual,
      }
    }
    case 'unreadable':
      return {
        text: `threw while it was checked: ${context.masked ? MASK : oneLine(context.maskText(error.message))}`,
        expected: 'a value that can be read',
        actual: 'an error',
      }
    default:
      return keywordSentence(error, context)
  }
}

/** For a Standard Schema or a user's keyword. Its message may quote the value, so a secret gets none. */
function foreignSentence(
  { keyword, schema, message }: ValidatorError,
  { masked, maskText, actual }: SentenceContext,
): Sentence {
  const rule = `the rule ${quote(keyword === 'standard' ? String(schema) : keyword)}`
  const words = message && !masked ? maskText(message) : MASK
  return {
    expected: `a value that passes ${rule}`,
    actual,
    text: words === MASK ? `breaks ${rule}` : oneLine(words),
  }
}

/**
 * What to show for a keyword's value that was read through `$data`. Only a number is shown itself.
 * Anything else may hold a secret, and is named by its path.
 */
function describeDataRef(
  error: ValidatorError,
  { $data }: DataRef,
  { masked }: SentenceContext,
): { value: unknown; source: string } {
  const path = $data.replace(/^\d*\//, '').replaceAll('/', '.')
  const limit = (error as ValueError).params?.limit
  const showsNumber = !masked && error.keyword !== 'const' && kinds.number(limit)
  return showsNumber
    ? { value: limit, source: `${limit} (${path})` }
    : { value: path, source: path }
}

/** Puts one error into words. If it is `masked`, they do not give the value away. */
export function sentenceFor(original: ValidatorError, place: ErrorPlace): Sentence {
  const { schema, data, parentSchema: node = {} } = original
  const context: SentenceContext = { ...place, node, actual: showValue(data, place) }
  let error = original
  if (isDataRef(schema)) {
    const { value, source } = describeDataRef(original, schema, context)
    context.dataSource = source
    error = { ...original, schema: value } as ValidatorError
  }
  try {
    return ownSentence(error, context) ?? foreignSentence(error, context)
  } catch {
    // A value that throws when it is read again still gets its issue.
    return foreignSentence(error, context)
  }
}

export function toMessage({ expected, actual, text, advice, actualFirst }: Sentence): string {
  const comparison = actualFirst
    ? `got ${actual}, expected ${expected}`
    : `expected ${expected}, got ${actual}`
  return (text ?? comparison) + (advice ? `. ${showAdvice(advice)}` : '')
}
