import type { Sentence } from '../../explain/mismatch.js'
import { showPath } from '../../explain/words.js'
import { narrowestRules } from '../../report/ignore/narrowest-rules.js'
import type { LoggedViolation } from '../../report/log.js'
import type { LogEntry } from '../protocol.js'

/** What a sentence says beyond expected and actual, such as a spelling or zod's own message. */
function adviceIn({ expected = '', text, advice }: Sentence): string | undefined {
  return [advice, text]
    .find((words) => words && words !== 'missing' && !words.includes(expected))
    ?.trim()
}

/** The rules whose issue ends with a key that is missing, or must not be there. */
const RULES_ABOUT_KEYS = [
  'required',
  'dependentRequired',
  'additionalProperties',
  'unevaluatedProperties',
  'propertyNames',
  'mapKeys',
]

function variantLevelsOf({ violation, mapLevels }: LoggedViolation): number[][] {
  return violation.issues.map(({ path, rule }, index) => {
    const levels = mapLevels[index] ?? []
    return RULES_ABOUT_KEYS.includes(rule) && path.length ? [...levels, path.length - 1] : levels
  })
}

export function toLogEntry(logged: LoggedViolation): LogEntry {
  const { violation, sentences, gaps } = logged
  const { kind, issues } = violation
  const isOneArgument = issues.every(({ path }) => path[0] === issues[0]!.path[0])
  const comparisons = sentences.map((sentence, index) => {
    const { expected = '', actual = '' } = sentence
    const { path } = issues[index]!
    const inner = showPath(kind === 'argument' ? path.slice(1) : path)
    const outer =
      kind === 'argument' && !(isOneArgument && inner) && `argument ${Number(path[0]) + 1}`
    return {
      place: [outer, inner].filter(Boolean).join(', '),
      expected,
      actual,
      advice: adviceIn(sentence),
    }
  })
  return {
    violation,
    comparisons,
    gaps,
    variantLevels: variantLevelsOf(logged),
    rules: narrowestRules(logged),
  }
}
