// How bad arguments are reported. They are checked as one list, so each path starts with an index.
import { findRawIssues, type RawIssue } from '../explain/raw-issues.js'
import { counted, listed, showPath } from '../explain/words.js'
import type { Description, ViolationDraft } from '../report/draft.js'
import { NEVER, type Key, type SchemaNode, type ValidatorError } from '../schema/node.js'
import { mismatchPhrase } from './label.js'
import type { LazyValidator } from './lazy-validator.js'

interface ArgumentTypes {
  argumentValidators: LazyValidator[]
  restValidator?: LazyValidator
  /** Further arguments are refused. */
  exact: boolean
  parameters(): string[]
}

/** "argument 2, address.city", for the path `[1, 'address', 'city']`. */
export function showArgumentPlace([index, ...rest]: Key[]): string {
  const argument = typeof index === 'number' ? `argument ${index + 1}` : ''
  return [argument, showPath(rest)].filter(Boolean).join(', ')
}

/** The error for a call with more arguments than an `exact` signature takes. */
export function surplusError(expected: number, actual: number): ValidatorError {
  const message = `expected ${counted(expected, 'argument')}, got ${actual}`
  return {
    keyword: 'at',
    key: expected,
    errors: [{ keyword: 'standard', schema: 'exact', message, data: null }],
  }
}

/** The type of the whole list of arguments. */
function tupleOf({ argumentValidators, restValidator, exact }: ArgumentTypes): SchemaNode {
  const tuple: SchemaNode = { prefixItems: argumentValidators.map(({ node }) => node) }
  if (restValidator) tuple.items = restValidator.node
  else if (exact) tuple.items = NEVER
  return tuple
}

function describeArguments(rawIssues: RawIssue[], types: ArgumentTypes): Description {
  const indexes = [...new Set(rawIssues.map(({ path }) => path[0] as number))]
  // A surplus argument has no validator.
  const validators = indexes.map((index) => types.argumentValidators[index] ?? types.restValidator)
  const numbers = listed(
    indexes.map((index) => String(index + 1)),
    'and',
  )
  const isOneArgument = indexes.length === 1

  let headline = `arguments ${numbers} are wrong`
  if (!validators[0]) headline = 'called with too many arguments'
  else if (isOneArgument) headline = `argument ${numbers} ${mismatchPhrase(validators[0].label)}`

  return {
    type: [...new Set(validators)].map((validator) => validator?.label ?? 'nothing').join(', '),
    headline,
    node: tupleOf(types),
    showPlace: isOneArgument ? (path) => showPath(path.slice(1)) : showArgumentPlace,
    parameters: types.parameters(),
  }
}

export function argumentsDraft(
  args: unknown[],
  errors: ValidatorError[],
  types: ArgumentTypes,
): ViolationDraft {
  const { rawIssues, uncounted } = findRawIssues(errors)
  return {
    kind: 'argument',
    value: args,
    rawIssues,
    uncounted,
    describe: (issues) => describeArguments(issues, types),
    findIssues() {
      const indexes = new Set(rawIssues.map(({ path }) => path[0] as number))
      const found = Array.from(indexes, (index) =>
        (types.argumentValidators[index] ?? types.restValidator)?.issuesOf(args[index], [index]),
      )
      return found.every((issues) => issues !== undefined) ? found.flat() : undefined
    },
  }
}
