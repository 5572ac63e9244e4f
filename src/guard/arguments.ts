import type { RawIssue } from '../explain/raw-issues.js'
import { counted, listed, showPath } from '../explain/words.js'
import type { Description } from '../report/draft.js'
import { NEVER, type Key, type ValidatorError } from '../schema/node.js'
import { mismatchPhrase } from './label.js'
import type { LazyValidator } from './lazy-validator.js'

/** "argument 2, address.city", for a path that starts with the argument's index. */
export function showArgumentPlace([index, ...rest]: Key[]): string {
  return [typeof index === 'number' && `argument ${index + 1}`, showPath(rest)]
    .filter(Boolean)
    .join(', ')
}

export function surplusError(expected: number, actual: number): ValidatorError {
  const message = `expected ${counted(expected, 'argument')}, got ${actual}`
  return {
    keyword: 'at',
    key: expected,
    errors: [{ keyword: 'standard', schema: 'exact', message, data: null }],
  }
}

export function describeArguments(
  faults: RawIssue[],
  slots: LazyValidator[],
  rest?: LazyValidator,
  exact?: boolean,
): Description {
  const indexes = [...new Set(faults.map(({ path }) => path[0] as number))]
  const broken = indexes.map((index) => slots[index] ?? rest)
  const numbers = listed(
    indexes.map((index) => String(index + 1)),
    'and',
  )
  const single = indexes.length === 1
  const headline = !broken[0]
    ? 'called with too many arguments'
    : single
      ? `argument ${numbers} ${mismatchPhrase(broken[0].label)}`
      : `arguments ${numbers} are wrong`
  const items = rest?.node ?? (exact && NEVER)
  return {
    type: [...new Set(broken)].map((slot) => slot?.label ?? 'nothing').join(', '),
    headline,
    node: { prefixItems: slots.map((slot) => slot.node), ...(items && { items }) },
    showPlace: single ? (path) => showPath(path.slice(1)) : showArgumentPlace,
  }
}

/** So that `password` is masked in a call of `login(email, password)`. */
export function parameterNames(fn: unknown): string[] {
  const text = typeof fn === 'function' ? Function.prototype.toString.call(fn) : ''
  const list = /^[^({=]*\(([^)]*)/.exec(text)?.[1] ?? ''
  return list
    .replace(/\{[^}]*\}|\[[^\]]*\]/g, '')
    .replace(/=[^,]*/g, '')
    .split(',')
}
