import { later } from './patches/patch.js'

/** A text that the app has just been handed, and what to do when it turns it into objects. */
export interface UnparsedText {
  text: string
  /** That of its source. */
  label: string
  onParsed(value: unknown, options: { revived: boolean }): void
  /** Called once the app has had its turn with the text, whether it has parsed it or not. */
  onExpired?(): void
}

/** A loop over storage may read thousands in one task. The latest are the ones about to be parsed. */
const MAX_WAITING = 100

/**
 * Tells which source a call of `JSON.parse` is about. A string has no identity, so it is known by
 * its contents. To keep an equal string from elsewhere from passing for it, a text is matched only
 * once, and only until the next task.
 */
export class UnparsedTexts {
  private waiting: UnparsedText[] = []

  add(unparsed: UnparsedText): void {
    if (this.waiting.length === MAX_WAITING) this.waiting.shift()
    this.waiting.push(unparsed)
    later(() => {
      this.waiting = this.waiting.filter((each) => each !== unparsed)
      unparsed.onExpired?.()
    })
  }

  /** Gives nothing if two sources have just sent this very text. */
  take(text: string): UnparsedText | undefined {
    if (this.waiting.length === 0) return undefined
    const equal = this.waiting.filter((each) => each.text === text)
    const [first] = equal
    if (!first || equal.some(({ label }) => label !== first.label)) return undefined
    this.waiting.splice(this.waiting.indexOf(first), 1)
    return first
  }
}
