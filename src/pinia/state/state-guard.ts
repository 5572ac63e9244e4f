import { findFaults, type Fault } from '../../explain/faults.js'
import { groupBy } from '../../explain/group-by.js'
import { oneLine, quote } from '../../explain/words.js'
import type { Core } from '../../guard/core.js'
import type { MemberCoverage, StoreCoverage } from '../../guard/coverage.js'
import { mismatchPhrase } from '../../guard/label.js'
import { Site, type Origin } from '../../guard/site.js'
import type { Slot } from '../../guard/slot.js'
import type { Description } from '../../report/reporter.js'
import type { Mode, Violation } from '../../report/violation.js'
import type { Change } from '../../schema/catalog.js'
import type { SchemaNode } from '../../schema/node.js'
import { SchemaError } from '../../schema/schema-error.js'
import { currentTick, untracked } from '../effects.js'
import { actionBehind, type OpenCalls } from '../open-calls.js'
import { carryOver, type Standing } from './standing.js'
import { Watcher, type Noticed } from './watcher.js'
import type { Write } from './writes.js'

/** The type of one key of the state, or without a key, of all of it. */
export interface StateRule {
  key?: string
  slot: Slot
  coverage: MemberCoverage
}

interface Judged extends StateRule {
  standing: Standing[]
  /** The node that `standing` was found with. The registry may have replaced it since. */
  node?: SchemaNode
}

/** Why the state is being judged. */
export interface Occasion {
  /** Blamed for a fault whose write was not seen. */
  origin?: Origin
  action?: string
  mode?: Mode
  /** The caller throws for a fault that is newer than this evaluation. */
  throwsSince?: number
  /** Print even what is thrown, because the caller may swallow it. */
  loud?: boolean
}

/** In warn mode, checks wait for the tick's end once they have been this many and taken this long. */
const FOLD_AFTER = { checks: 20, ms: 5 }

type State = Record<string, unknown>

/** Judges a store's state against its rules, and blames each fault once. */
export class StateGuard {
  /** How many evaluations there have been. */
  evaluations = 0
  private readonly site: Site
  private readonly rules: Judged[]
  private readonly watcher: Watcher
  private spent = { tick: -1, checks: 0, ms: 0 }
  private folded?: Occasion

  constructor(
    private readonly core: Core,
    private readonly state: State,
    rules: StateRule[],
    private readonly coverage: StoreCoverage,
    calls: OpenCalls,
  ) {
    this.site = new Site(core, coverage.id)
    this.rules = rules.map((rule) => ({ ...rule, standing: [] }))
    const keys = rules.flatMap((rule) => rule.key ?? [])
    this.watcher = new Watcher(
      state,
      keys.length === rules.length ? new Set(keys) : undefined,
      coverage.budget,
      () => {
        core.defer(this.atTickEnd)
        return calls.now()
      },
    )
  }

  /** Whether judging now could find anything that is not known. */
  get unsettled(): boolean {
    return (
      this.watcher.dirty ||
      this.watcher.graph.isBlind() ||
      this.rules.some((rule) => rule.node !== rule.slot.node)
    )
  }

  get hasFaults(): boolean {
    return this.rules.some((rule) => rule.standing.length > 0)
  }

  /** Learns which faults stand before a call, without reporting them: the call may repair them. */
  takeBaseline(): number {
    if (this.unsettled) {
      untracked(() => this.evaluate({}))
      // Nor is the call to blame for one whose write went unseen.
      const unknown: Write = { calls: [], tick: -1, trace: {} }
      for (const rule of this.rules)
        for (const standing of rule.standing) standing.write ??= unknown
      this.core.defer(this.atTickEnd)
    }
    return this.evaluations
  }

  /** Leaves the judging to the tick's end, and says so, if this tick has had its share. */
  fold(action: string | undefined, origin: () => Origin): boolean {
    const { tick, checks, ms } = this.spent
    if (checks < FOLD_AFTER.checks || ms < FOLD_AFTER.ms || tick !== currentTick()) return false
    if (!this.folded) this.folded = { action, origin: origin() }
    else if (this.folded.action !== action) this.folded = {}
    this.judgeLater()
    return true
  }

  judgeLater(): void {
    this.core.defer(this.atTickEnd)
  }

  /** Reports the new faults, and returns the violation that the caller must throw, if any. */
  judge(occasion: Occasion): Violation | undefined {
    return untracked(() => {
      this.evaluate(occasion)
      return this.report(occasion)
    })
  }

  stop(): void {
    this.core.pending.delete(this.atTickEnd)
    this.watcher.stop()
    this.coverage.tracked = 0
    this.coverage.overBudget = false
  }

  private readonly atTickEnd = (): void => {
    this.judge(this.folded ?? {})
    this.folded = undefined
    this.watcher.graph.rebalance()
    this.publishSize()
  }

  private publishSize(): void {
    this.coverage.tracked = this.watcher.graph.nodes.size
    this.coverage.overBudget = this.watcher.graph.overBudget
  }

  private evaluate({ origin }: Occasion): void {
    const tick = currentTick()
    if (this.spent.tick !== tick) this.spent = { tick, checks: 0, ms: 0 }
    const begin = performance.now()
    let start = begin
    const noticed = this.watcher.collect()
    this.evaluations++
    this.site.refresh()
    for (const rule of this.rules) {
      if (!this.evaluateRule(rule, noticed, origin)) continue
      const end = performance.now()
      rule.coverage.checks++
      rule.coverage.ms += end - start
      start = end
    }
    this.spent.checks++
    this.spent.ms += start - begin
    this.publishSize()
  }

  /** False if nothing has happened to the rule's part of the state. */
  private evaluateRule(rule: Judged, { changes, writes }: Noticed, origin: Origin): boolean {
    const { key, slot } = rule
    const own = changes?.filter(
      ({ path, keys }) => key === undefined || (path.length ? path[0] === key : keys.includes(key)),
    )
    const known = own && rule.node === slot.node && !this.watcher.graph.isBlind(key)
    if (known && !own.length) return false
    this.site.prepare(slot)
    rule.node = slot.node
    const value = this.valueOf(rule)
    if (
      known &&
      !rule.standing.length &&
      own.every((change) => this.stillFits(rule, value, change))
    )
      return true

    const errors = slot.errorsOf(value)
    let faults: Fault[] = []
    if (errors instanceof SchemaError) this.site.failSchema(errors, slot.label, origin, false)
    else if (errors) faults = findFaults(errors, key === undefined ? [] : [key]).faults
    rule.standing = carryOver(
      rule.standing,
      faults,
      this.state,
      writes,
      this.evaluations,
      this.core.reporter.log.generation,
    )
    return true
  }

  private valueOf({ key }: StateRule): unknown {
    try {
      return key === undefined ? this.state : this.state[key]
    } catch {
      return undefined
    }
  }

  private stillFits({ key, slot }: Judged, value: unknown, { path, keys }: Change): boolean {
    try {
      if (key === undefined) return slot.owner.stillFits(slot.node, value, { path, keys })
      return (
        path.length > 0 && slot.owner.stillFits(slot.node, value, { path: path.slice(1), keys })
      )
    } catch {
      return false
    }
  }

  private report(occasion: Occasion): Violation | undefined {
    const { throwsSince = Infinity } = occasion
    const { generation } = this.core.reporter.log
    let toThrow: Violation | undefined
    for (const rule of this.rules) {
      const unreported = rule.standing.filter((standing) => !standing.violation)
      const byWrite = groupBy(unreported, (standing) => standing.write)
      toThrow ??= rule.standing.find(
        ({ since, violation }) => violation && since > throwsSince,
      )?.violation
      for (const [write, group] of byWrite) {
        const thrown = !toThrow && group.some(({ since }) => since > throwsSince)
        const violation = this.log(rule, group, write, occasion, thrown && !occasion.loud)
        for (const standing of group)
          Object.assign(standing, { violation, write: undefined, generation })
        if (thrown) toThrow = violation
      }
    }
    return toThrow
  }

  private log(
    rule: Judged,
    group: Standing[],
    write: Write | undefined,
    occasion: Occasion,
    thrown: boolean,
  ): Violation {
    const { key, slot } = rule
    const call = write && actionBehind(write, write.trace, String(group[0]!.fault.path[0]))
    const action = write ? call?.action.name : occasion.action
    const origin = write?.trace ?? call?.trace ?? occasion.origin ?? {}
    const part = key === undefined ? 'the state' : `the state's ${quote(key)}`
    const describe = (): Description => ({
      type: slot.label,
      headline: `${part} ${mismatchPhrase(slot.label)}${action === undefined ? '' : ` after ${oneLine(action)}()`}`,
      node: key === undefined ? slot.node : { required: [key], properties: { [key]: slot.node } },
    })
    const value = key === undefined ? this.state : { [key]: this.valueOf(rule) }
    const faults = group.map(({ fault }) => fault)
    this.site.tally = rule.coverage
    return this.site.log(
      { kind: 'state', action, faults, uncounted: 0, value, describe },
      origin,
      thrown,
      occasion.mode,
    )
  }
}
