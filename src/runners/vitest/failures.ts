// Words the failure of a test, and that of a file for what none of its tests can be blamed for.
import { groupBy } from '../../explain/group-by.js'
import { showViolations, type ViolationGroup } from '../../testing/report.js'
import { failure } from '../failure.js'
import type { RecordedViolation, TestRun } from './recorder.js'

const HOW_TO_EXPECT = 'If the test expects this, call _t.clear() once it has made its assertions.'
const ALSO_WHEN_CAUGHT =
  'That goes for a ViolationError that was caught too, since the app may have swallowed it.'

function showNames(tests: TestRun[]): string {
  return tests.map(({ name }) => JSON.stringify(name)).join(', ')
}

function toGroups(
  records: RecordedViolation[],
  headingOf: (record: RecordedViolation) => string | undefined,
): ViolationGroup[] {
  return [...groupBy(records, headingOf)].flatMap(([heading, alike]) =>
    Array.from(groupBy(alike, ({ log }) => log).values(), (ofOneGuard, index) => ({
      heading: index === 0 ? heading : undefined,
      violations: ofOneGuard.map(({ violation }) => violation),
    })),
  )
}

/** Vitest prints the source around the first frame of an error's stack. */
function failureFor(groups: ViolationGroup[], advice: string[]): Error {
  return failure([showViolations(groups), ...advice], groups[0]?.violations[0]?.stack)
}

export function testFailure(test: TestRun, records: RecordedViolation[]): Error {
  const others = new Set(records.flatMap(({ during }) => during))
  others.delete(test)
  const advice = [HOW_TO_EXPECT]
  if (records.some(({ violation }) => violation.mode === 'throw')) advice.push(ALSO_WHEN_CAUGHT)
  if (others.size) {
    advice.push(
      `It ran alongside ${showNames([...others])}. What concurrent tests share, such as a store or Vue's queue of watchers, counts for the first one to use it in a tick.`,
    )
  }
  return failureFor(
    toGroups(records, () => undefined),
    advice,
  )
}

function showCircumstances({ startedBy, during }: RecordedViolation): string {
  const meanwhile = during.length ? `, during ${showNames(during)}` : ''
  if (startedBy)
    return `In work that ${showNames([startedBy])} left running when it ended${meanwhile}:`
  if (during.length) return `In work that cannot be traced to one test${meanwhile}:`
  return 'Outside any test, as on import or in beforeAll or afterAll:'
}

export function fileFailure(records: RecordedViolation[]): Error {
  return failureFor(toGroups(records, showCircumstances), [
    'No running test is known to have caused this, so it fails the file.',
  ])
}
