import { currentTick } from '../ticks.js'

/** A tick has had its share once its checks have been this many, and have also taken this long. */
const MAX_CHECKS = 20
const MAX_MS = 5
/** On average. A store whose checks take longer is not checked twice per action. */
const CHEAP_CHECK_MS = 0.1

/** Keeps account of the time that a store's checks take, so that `warn` mode can do with fewer. */
export class CheckBudget {
  private tick?: number
  private inTick = { checks: 0, ms: 0 }
  private readonly total = { checks: 0, ms: 0 }

  /** Keeps a loop of actions fast: the rest of this tick's checks are merged into one at its end. */
  get isSpent(): boolean {
    const { checks, ms } = this.inTick
    return checks >= MAX_CHECKS && ms >= MAX_MS && this.tick === currentTick()
  }

  get checksAreCheap(): boolean {
    const { checks, ms } = this.total
    return checks < MAX_CHECKS || ms / checks < CHEAP_CHECK_MS
  }

  record(ms: number): void {
    if (this.tick !== currentTick()) this.inTick = { checks: 0, ms: 0 }
    this.tick = currentTick()
    for (const account of [this.inTick, this.total]) {
      account.checks++
      account.ms += ms
    }
  }
}
