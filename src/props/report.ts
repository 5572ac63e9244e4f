import { findRawIssues, shapeOf } from '../explain/raw-issues.js'
import { oneLine, quote } from '../explain/words.js'
import { mismatchPhrase } from '../guard/label.js'
import { withLastReads } from '../guard/unread-refs.js'
import type { ViolationDraft } from '../report/draft.js'
import { originTracking } from '../report/origin.js'
import { ViolationError, type Violation } from '../report/violation.js'
import { tracking } from '../schema/globals.js'
import { SchemaError } from '../schema/schema-error.js'
import type { GuardedComponent, PropCheck } from './component.js'
import { parentOf } from './parent.js'
import { isRefusedByVue, type Instance, type VNode } from './vue.js'

/** A value that a prop's check has refused. */
export interface BadProp {
  component: GuardedComponent
  check: PropCheck
  vnode: VNode
  value: unknown
  /** How many texts had entered the app when it was passed. It is no copy from a later one. */
  received?: number
  canThrow?: boolean
  /** The value has been checked before, by another type. */
  onlyNews?: boolean
}

/** What has been reported of the value that a prop has now. */
interface Reported {
  value: unknown
  shapes: Set<string>
  violation?: Violation
}

/** Only instances that have had a bad prop are here. */
const reported = new WeakMap<Instance, Map<string, Reported>>()

/** Takes the verdict on a prop, which is nothing if it fits. */
export function reportProp(instance: Instance, name: string, bad: BadProp | undefined): void {
  if (!bad) return void reported.get(instance)?.delete(name)
  const { context, mode } = bad.component
  const report = (): void =>
    tracking.pause(() => withLastReads(() => reportNow(instance, name, bad)))
  if (bad.canThrow && mode === 'throw') {
    context.settle()
    return report()
  }

  // A store reports a bad write once Vue has rendered. The prop that got the value must come after
  // that, to be its echo. The store's microtask may be queued after ours, so we take two.
  context.markDue(report)
  void Promise.resolve()
    .then()
    .then(() => {
      const run = context.deferred.get(report)
      context.deferred.delete(report)
      run?.()
    })
}

function reportNow(instance: Instance, name: string, bad: BadProp): void {
  const { component, check, vnode, value } = bad
  const { validator } = check
  const errors = check.errorsOf(value)
  const { label, node } = validator
  const parent = parentOf(instance, vnode)
  const callSite = parent.trace
  if (errors instanceof SchemaError)
    return component.reportSchemaError(errors, { type: label, callSite, canThrow: false })

  const found = findRawIssues(errors ?? [], [name])
  const ofInstance = reported.get(instance) ?? new Map<string, Reported>()
  const before = bad.onlyNews ? ofInstance.get(name) : undefined
  const now: Reported = { ...before, value, shapes: new Set(found.rawIssues.map(shapeOf)) }
  reported.set(instance, ofInstance.set(name, now))
  const rawIssues = found.rawIssues.filter((issue) => !before?.shapes.has(shapeOf(issue)))
  if (!rawIssues.length) return

  const from = parent.label && ` from ${oneLine(parent.label)}`
  const headline = `the prop ${quote(name)}${from} ${mismatchPhrase(label)}`
  const isWrongAsWhole = rawIssues.some(({ path }) => path.length === 1)
  const draft: ViolationDraft = {
    kind: 'prop',
    file: component.file.path,
    passedBy: parent.label,
    value: { [name]: value },
    ...found,
    rawIssues,
    cause: isWrongAsWhole ? handedDown(vnode, value) : undefined,
    warnedByVue: isRefusedByVue(instance, { name, value, isWrongAsWhole }),
    describe: () => ({
      type: label,
      headline,
      node: { required: [name], properties: { [name]: node } },
    }),
    findIssues() {
      const left = check.current?.errorsOf(value, { isFresh: true }) ?? []
      return left instanceof SchemaError ? undefined : findRawIssues(left, [name]).rawIssues
    },
  }
  const thrown = Boolean(bad.canThrow) && component.mode === 'throw'
  const outer = originTracking.receivedThen
  originTracking.receivedThen = bad.received
  try {
    now.violation = component.log(draft, { callSite, thrown })
  } finally {
    originTracking.receivedThen = outer
  }
  if (now.violation) check.coverage.violations++
  if (thrown && now.violation) throw new ViolationError(now.violation)
}

/** The violation of the parent's own prop, if it has this very value. */
function handedDown({ ctx: owner }: VNode, value: unknown): Violation | undefined {
  const ofOwner = owner ? [...(reported.get(owner)?.values() ?? [])] : []
  return ofOwner.find((each) => Object.is(each.value, value))?.violation
}
