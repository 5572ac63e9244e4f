// An app often repairs a reply at once, as when it revives a date. So in warn mode a check may be put
// off a little. It still comes before any other report, which may be its echo.
import type { GuardContext } from '../../guard/context.js'
import { isReplySubject } from '../../report/causes.js'

/** As it was before a test's fake timers, which may be thrown away without having run. */
const realSetTimeout = setTimeout

/** The checks that are put off, in the order in which they are run: strict ones first. */
interface Due {
  microtask: (() => void)[]
  task: (() => void)[]
}

const dueByContext = /* @__PURE__ */ new WeakMap<GuardContext, Due>()

function dueOf(context: GuardContext): Due {
  const known = dueByContext.get(context)
  if (known) return known
  const due: Due = { microtask: [], task: [] }
  dueByContext.set(context, due)
  context.reporter.beforeReport = (subject) => {
    if (!isReplySubject(subject)) runAll([...due.microtask.splice(0), ...due.task.splice(0)])
  }
  return due
}

function runAll(checks: (() => void)[]): void {
  for (const check of checks) check()
}

/** Runs the check when the running microtask or task has ended, or when someone reads the log. */
export function putOff(context: GuardContext, until: keyof Due, check: () => void): void {
  const waiting = dueOf(context)[until]
  context.markDue(check)
  if (!waiting.length) {
    const run = (): void => runAll(waiting.splice(0))
    if (until === 'task') realSetTimeout(run)
    else void Promise.resolve().then(run)
  }
  waiting.push(() => {
    const bound = context.deferred.get(check)
    context.deferred.delete(check)
    bound?.()
  })
}
