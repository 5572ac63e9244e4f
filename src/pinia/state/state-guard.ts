import { findRawIssues } from '../../explain/raw-issues.js'
import { groupBy } from '../../explain/group-by.js'
import type { MemberCoverage, StoreCoverage } from '../../guard/coverage.js'
import type { GuardedSubject } from '../../guard/guarded-subject.js'
import type { LazyValidator } from '../../guard/lazy-validator.js'
import { traceOf, type CallSite } from '../../report/stack.js'
import type { Mode, Violation } from '../../report/violation.js'
import type { SchemaNode } from '../../schema/node.js'
import { SchemaError } from '../../schema/schema-error.js'
import { currentTick, untracked } from '../effects.js'
import { actionBehind, momentOf, type PendingAction } from '../actions/open-calls.js'
import type { Change } from '../../validate/type-resolver.js'
import { complaintAbout, valueUnder, type State } from './draft.js'
import { carryOver, type ActiveIssue } from './active-issues.js'
import { StateWatcher, type StateChanges } from './watcher.js'

/** The type of one key of the state, or without a key, of all of it. */
export interface StateRule {
  key?: string
  slot: LazyValidator
  coverage?: MemberCoverage
}

interface Judged extends StateRule {
  standing: ActiveIssue[]
  /** The node that `standing` was found with. The registry may have replaced it since. */
  node?: SchemaNode
}

/** Why the state is being judged. */
export interface CheckTrigger {
  /** Blamed for a fault whose write was not seen. */
  origin?: CallSite
  action?: string
  mode?: Mode
  /** The caller throws for a fault that is newer than this evaluation. */
  throwsSince?: number
  /** Print even what is thrown, because the caller may swallow it. */
  loud?: boolean
}

/** Judges a store's state against its rules, and blames each fault once. */
export interface StateGuard {
  /** Whether judging now could find anything that is not known. */
  isUnsettled(): boolean
  hasFaults(): boolean
  /**
   * The number of the latest evaluation. With `fresh` it first learns which faults stand now,
   * without reporting them: the call that is about to start may repair them.
   */
  baseline(fresh: unknown): number
  /** Leaves the judging to the tick's end, and says so, if this tick has had its share. */
  fold(occasion: CheckTrigger): boolean
  judgeLater(): void
  /** Reports the new faults, and returns the violation that the caller must throw, if any. */
  judge(occasion: CheckTrigger): Violation | undefined
  stop(): void
}

/** In warn mode, checks wait for the tick's end once they have been this many and taken this long. */
const FOLD_AFTER_CHECKS = 20
/** A precompiled build does not wait for this, since there each check is of a whole key. */
const FOLD_AFTER_MS = 5

export function guardState(
  site: GuardedSubject,
  state: State,
  given: StateRule[],
  budget: number,
  calls: PendingAction[],
  coverage?: StoreCoverage,
): StateGuard {
  const { context: core } = site
  const rules = given.map((rule): Judged => ({ ...rule, standing: [] }))
  const keys = new Set(rules.map((rule) => rule.key!))
  let evaluations = 0
  let tick: number | undefined
  let checksInTick = 0
  let msInTick = 0
  let folded: CheckTrigger | undefined

  const judgeLater = (): void => core.defer(atTickEnd)
  const watcher = new StateWatcher(state, {
    rootKeys: keys.has(undefined!) ? undefined : keys,
    budget,
    onWrite() {
      judgeLater()
      return momentOf(calls)
    },
  })
  const isUnsettled = (): boolean =>
    watcher.mayHaveChanged || rules.some((rule) => rule.node !== rule.slot.node)

  function publishSize(): void {
    coverage!.tracked = watcher.graph.containers.size
    coverage!.overBudget = watcher.graph.overBudget
  }

  /** For a rule without faults: whether a look at what was written shows that it still has none. */
  function survives(rule: Judged, value: unknown, { changes }: StateChanges): boolean {
    const blind = watcher.graph.unwatchedKeys
    if (rule.standing.length || (rule.key === undefined ? blind.size : blind.has(rule.key)))
      return false
    return changes?.every((change) => stillFits(rule, value, change)) ?? false
  }

  /** False if nothing has happened to the rule's part of the state. */
  function evaluateRule(rule: Judged, noticed: StateChanges, origin: CallSite): boolean {
    const { key, slot } = rule
    const { suspectKeys } = noticed
    const known = rule.node === slot.node
    if (known && !(key === undefined ? suspectKeys.size : suspectKeys.has(key))) return false
    site.prepare(slot)
    rule.node = slot.node
    const value = valueUnder(state, key)
    if (known && survives(rule, value, noticed)) return true

    const errors = slot.errorsOf(value)
    if (errors instanceof SchemaError)
      site.reportSchemaError(errors, { type: slot.label, callSite: origin, canThrow: false })
    const faults = Array.isArray(errors)
      ? findRawIssues(errors, key === undefined ? [] : [key]).rawIssues
      : []
    const generation = core.reporter.log.generation
    rule.standing = carryOver(rule.standing, faults, state, noticed.blame, evaluations, generation)
    return true
  }

  function evaluate(origin?: CallSite): void {
    if (tick !== currentTick()) checksInTick = msInTick = 0
    tick = currentTick()
    let start = performance.now()
    const noticed = watcher.collect()
    evaluations++
    checksInTick++
    site.refresh()
    for (const rule of rules) {
      if (!evaluateRule(rule, noticed, origin)) continue
      const end = performance.now()
      rule.coverage!.checks++
      rule.coverage!.ms += end - start
      msInTick += end - start
      start = end
    }
    publishSize()
  }

  function report(occasion: CheckTrigger): Violation | undefined {
    const isNew = ({ since }: ActiveIssue): boolean => since > (occasion.throwsSince ?? Infinity)
    let toThrow: Violation | undefined
    for (const rule of rules) {
      const unreported = rule.standing.filter((standing) => !standing.violation)
      toThrow ??= rule.standing.find((standing) => standing.violation && isNew(standing))?.violation
      for (const [write, group] of groupBy(unreported, (standing) => standing.write)) {
        const thrown = !toThrow && group.some(isNew)
        const faults = group.map(({ fault }) => fault)
        const call = write && actionBehind(write, write.trace, String(faults[0]!.path[0]))
        site.tally = rule.coverage
        const violation = site.log(
          complaintAbout(state, rule, faults, write ? call?.action.name : occasion.action),
          {
            callSite: write?.trace ?? call?.trace ?? occasion.origin ?? {},
            thrown: thrown && !occasion.loud,
            mode: occasion.mode,
          },
        )
        for (const standing of group) {
          standing.violation = violation
          standing.write = undefined
          standing.generation = core.reporter.log.generation
        }
        if (thrown) toThrow = violation
      }
    }
    return toThrow
  }

  function judge(occasion: CheckTrigger = {}): Violation | undefined {
    return untracked(() => {
      evaluate(occasion.origin)
      return report(occasion)
    })
  }

  function atTickEnd(): void {
    judge(folded)
    folded = undefined
    watcher.graph.rebalance()
    publishSize()
  }

  return {
    isUnsettled,
    judge,
    judgeLater,
    hasFaults: () => rules.some((rule) => rule.standing.length),

    baseline(fresh) {
      if (fresh) {
        untracked(evaluate)
        // Nor is the call to blame for a fault whose write went unseen.
        const unknown = { calls: [], tick: -1, trace: {} }
        for (const rule of rules) for (const standing of rule.standing) standing.write ??= unknown
        judgeLater()
      }
      return evaluations
    },

    fold({ action, origin }) {
      const hadItsShare = checksInTick >= FOLD_AFTER_CHECKS && msInTick >= FOLD_AFTER_MS
      if (!hadItsShare || tick !== currentTick()) return false
      if (!folded) folded = { action, origin: origin && traceOf(origin) }
      else if (folded.action !== action) folded = {}
      judgeLater()
      return true
    },

    stop() {
      core.deferred.delete(atTickEnd)
      watcher.stop()
      Object.assign(coverage!, { tracked: 0, overBudget: false })
    },
  }
}

function stillFits({ key, slot }: StateRule, value: unknown, { path, keys }: Change): boolean {
  try {
    if (key === undefined) return slot.owner.stillFits(slot.node, value, { path, keys })
    if (!path.length) return !keys.includes(key)
    return path[0] !== key || slot.owner.stillFits(slot.node, value, { path: path.slice(1), keys })
  } catch {
    return false
  }
}
