import { later } from '../patches/patch.js'
import type { ReceivedText } from './history.js'

/** Enough for one reply of 5 MB. */
export const CHARACTERS_PER_TASK = 6_000_000
/** What a search may still read once the task's share is spent, so that small texts are traced. */
const MIN_CHARACTERS_PER_SEARCH = 250_000

/**
 * A search by contents parses and compares whole texts while the app waits, and one bad reply may
 * set off many searches. This limits how much they read together before the page can paint again.
 */
export class SearchBudget {
  private spent = 0

  /** Those of the texts that one search may read. Earlier ones in the list are preferred. */
  take(texts: ReceivedText[]): ReceivedText[] {
    const allowed = Math.max(CHARACTERS_PER_TASK - this.spent, MIN_CHARACTERS_PER_SEARCH)
    const taken: ReceivedText[] = []
    let characters = 0
    for (const received of texts) {
      if (characters + received.text.length > allowed) continue
      characters += received.text.length
      taken.push(received)
    }
    if (this.spent === 0 && characters > 0) later(() => this.renew())
    this.spent += characters
    return taken
  }

  private renew(): void {
    this.spent = 0
  }
}
