// Reading a stack costs far more than a failed check. A loop that fails thousands of times would
// freeze the page, so in such a flood most repeats are only counted.

const HITS_BEFORE_FLOOD = 200
const WINDOW_MS = 1000
/** In a flood, one stack in so many is still read. A prime, so that no loop's rhythm hides a line. */
const SAMPLE_EVERY = 503

/** Counts how often one mistake is reported, from whichever line. */
export class FloodMeter {
  private windowStart = 0
  private hits = 0

  /** Counts one more report, and tells whether it is part of a flood and may go without its stack. */
  hit(now: number): boolean {
    if (now - this.windowStart > WINDOW_MS) {
      this.windowStart = now
      this.hits = 0
    }
    const earlierHits = this.hits++
    return earlierHits >= HITS_BEFORE_FLOOD && earlierHits % SAMPLE_EVERY !== 0
  }
}
