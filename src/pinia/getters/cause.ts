// Finds the state violation that a bad getter follows from, so that one mistake is printed once.
// An echo is not printed, and a wrong match would hide a fault. So the getter must really have read
// the bad place, and its own bad value must be what such a value turns into.
import { reactive, type ReactiveEffect } from 'vue'
import type { ViolationDraft } from '../../report/draft.js'
import { locator, type Location } from '../../report/locate.js'
import type { Violation } from '../../report/violation.js'
import { isObjectLike } from '../../schema/kinds.js'
import { isLazyRef, toRaw } from '../../schema/reactive.js'
import { listenForWrite } from '../effects.js'
import { violationOf, type ActiveIssue } from '../state/active-issues.js'
import type { StateStep } from '../state/blame.js'
import { isCollection, subscribe } from '../state/members.js'
import type { StateGuard } from '../state/state-guard.js'

/** How Vue 3.5 and 3.6 list what an effect or computed has read. If that changes, nothing matches. */
interface Subscriber {
  deps?: Link
}

interface Link {
  /** A computed's dep leads to it in 3.5, and is the computed itself in 3.6. */
  dep?: Subscriber & { computed?: Subscriber }
  nextDep?: Link
}

/** Comparing costs the product of the two numbers of issues. */
const MAX_ISSUES = 50

/** All that a subscriber has read, through other computeds too. */
function dependenciesOf(subscriber: Subscriber): Set<object> {
  const found = new Set<object>()
  const queue = [subscriber]
  for (const { deps } of queue) {
    for (let link = deps; link?.dep; link = link.nextDep) {
      if (found.has(link.dep)) continue
      found.add(link.dep)
      queue.push(link.dep.computed ?? link.dep)
    }
  }
  return found
}

/** Reads the place in an effect of our own, and looks for a dependency that the two have in common. */
function isRead({ container, key }: StateStep, dependencies: Set<object>): boolean {
  function read(): void {
    const proxy = reactive(container)
    if (Array.isArray(container) || isCollection(container)) subscribe(container)
    if (proxy instanceof Map) proxy.has(key)
    else if (isLazyRef(Object.getOwnPropertyDescriptor(container, key)?.value))
      Reflect.has(proxy, key)
    else Reflect.get(proxy, key)
  }
  let probe: ReactiveEffect | undefined
  try {
    probe = listenForWrite(read, () => {})
    return [...dependenciesOf(probe as Subscriber)].some((dep) => dependencies.has(dep))
  } catch {
    return false
  } finally {
    probe?.stop()
  }
}

/** The value itself, what arithmetic or `new Date` makes of it, or what `+` makes of a string. */
function mayDeriveFrom(value: unknown, source: unknown): boolean {
  if (Object.is(toRaw(value), source) || Number.isNaN(value)) return true
  if (value instanceof Date) return Number.isNaN(value.getTime())
  if (typeof value !== 'string' || source === '' || isObjectLike(source)) return false
  return value.includes(String(source))
}

function isSamePlace({ steps }: Location, { container, key }: StateStep): boolean {
  const last = steps.at(-1)
  return last?.container === container && last.key === key
}

/** `states` are the guards of all stores in the getter's Pinia. */
export function findCause(
  draft: ViolationDraft,
  { computed, states }: { computed: object; states: StateGuard[] },
): Violation | undefined {
  const locate = locator(draft.value)
  const badValues = draft.rawIssues.slice(0, MAX_ISSUES).map(({ path }) => locate(path))
  let dependencies: Set<object> | undefined

  function explains({ place }: ActiveIssue, badValue: Location | undefined): boolean {
    if (!place || !badValue) return false
    if (isSamePlace(badValue, place)) return true
    if (!mayDeriveFrom(badValue.value, place.member)) return false
    dependencies ??= dependenciesOf(computed)
    return isRead(place, dependencies)
  }

  const related = states.flatMap((state) =>
    state.reportEarly((issues) =>
      issues
        .slice(0, MAX_ISSUES)
        .filter((issue) => badValues.some((badValue) => explains(issue, badValue))),
    ),
  )
  const logged = related.filter(violationOf)
  const explainsAll = badValues.every((each) => logged.some((issue) => explains(issue, each)))
  return explainsAll && logged[0] ? violationOf(logged[0]) : undefined
}
