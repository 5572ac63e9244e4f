import { isThenable } from '../schema/kinds.js'
import { tracking } from '../schema/globals.js'
import type { Violation } from './violation.js'

export type Listener = (violation: Violation) => unknown

/** A listener may cause a violation, and so be called again. Such a chain is cut off here. */
const MAX_CHAIN_LENGTH = 100

/** Those who want to hear of each new violation. What they throw or reject with goes to `onError`. */
export class Listeners extends Set<Listener> {
  /** While listeners are running: the violations to tell them of, one after the other. */
  private queue?: Violation[]

  constructor(private readonly onError: (thrown: unknown) => void) {
    super()
  }

  notify(violation: Violation): void {
    if (this.queue) {
      if (this.queue.length < MAX_CHAIN_LENGTH) this.queue.push(violation)
      return
    }
    this.queue = [violation]
    for (const next of this.queue) {
      for (const listener of [...this]) this.call(listener, next)
    }
    this.queue = undefined
  }

  private call(listener: Listener, violation: Violation): void {
    try {
      const result = tracking.pause(() => listener(violation))
      if (isThenable(result)) result.then(undefined, this.onError)
    } catch (thrown) {
      this.onError(thrown)
    }
  }
}
