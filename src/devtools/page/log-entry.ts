import { showAdvice } from '../../explain/advice.js'
import type { Issue } from '../../explain/issues.js'
import type { Sentence } from '../../explain/mismatch.js'
import { showPath } from '../../explain/words.js'
import { narrowestRules, SURPLUS_KEY_RULES } from '../../report/ignore/narrowest-rules.js'
import type { LoggedViolation } from '../../report/log.js'
import type { LogEntry } from '../protocol.js'
import { fixTargetsOf } from './fixes.js'

/** What a sentence says beyond expected and actual, such as a spelling or zod's own message. */
function adviceIn({ expected = '', text, advice }: Sentence): string | undefined {
  return [advice && showAdvice(advice), text]
    .find((words) => words && words !== 'missing' && !words.includes(expected))
    ?.trim()
}

/** The rules whose issue ends with a key that is missing, or must not be there. */
const RULES_ABOUT_KEYS = ['required', 'dependentRequired', ...SURPLUS_KEY_RULES]

function variantLevelsOf({ violation, lies }: LoggedViolation): number[][] {
  return violation.issues.map(({ path, rule }, index) => {
    const levels = lies[index]?.mapLevels ?? []
    return RULES_ABOUT_KEYS.includes(rule) && path.length ? [...levels, path.length - 1] : levels
  })
}

/** `argument 2, qty`. If all issues are in one argument, the headline has named it already. */
function placeInArguments([index, ...keys]: Issue['path'], { isOneArgument = false }): string {
  const argument = `argument ${Number(index) + 1}`
  const inner = showPath(keys)
  if (!inner) return argument
  return isOneArgument ? inner : `${argument}, ${inner}`
}

/** A logged violation in the form that the panel gets. */
export function toLogEntry(logged: LoggedViolation): LogEntry {
  const { violation, sentences, gaps } = logged
  const { kind, issues } = violation
  const isOneArgument = issues.every(({ path }) => path[0] === issues[0]!.path[0])
  const comparisons = sentences.map((sentence, index) => {
    const { expected = '', actual = '' } = sentence
    const { path } = issues[index]!
    return {
      place: kind === 'argument' ? placeInArguments(path, { isOneArgument }) : showPath(path),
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
    lies: logged.lies.map(({ got }) => ({ got })),
    fixTargets: fixTargetsOf(logged),
    file: logged.file,
    rules: narrowestRules(logged),
  }
}
