import { isObjectLike } from '../schema/kinds.js'
import type { History } from './origins/history.js'
import { parseQuietly, type BodyObserver } from './patches/patch.js'
import type { Payload } from './payloads/payload.js'
import type { PayloadTracker } from './payloads/tracker.js'
import type { UnparsedTexts } from './unparsed-texts.js'

/** Those who want to hear of one reply. */
export interface ReplyConsumers {
  /** Checks the body against its route, if it has one, and tells whether it fits. */
  check?: (body: unknown) => boolean
  /** Absent without the `origins` option. */
  history?: History
  tracker: PayloadTracker
  unparsed: UnparsedTexts
}

/** One reply to `fetch` or XHR, from its headers until the app has the objects in its body. */
export class Reply implements BodyObserver {
  private checked: 'no' | 'badCopy' | 'yes' = 'no'

  constructor(
    private readonly payload: Payload,
    private readonly consumers: ReplyConsumers,
  ) {}

  get wantsBody(): boolean {
    return Boolean(this.consumers.check) && this.checked === 'no'
  }

  get keepsText(): boolean {
    return Boolean(this.consumers.history)
  }

  readAsText(text: string): void {
    const { payload } = this
    const { history, tracker, unparsed } = this.consumers
    tracker.noteHanded(payload, text)
    if (!text) return
    const kept = payload.keepIn(history, text)
    unparsed.add({
      text,
      label: payload.source.label,
      onParsed: (value, { revived }) => {
        kept?.noteParsed(value)
        tracker.noteParsed(payload, value)
        if (revived) this.checkCopy(text)
        else this.check(value)
      },
      // The app may have a parser of its own, as for big integers.
      onExpired: () => this.notRead(text),
    })
  }

  readAsJson(value: unknown, getText: () => string): void {
    const { payload } = this
    const { history, tracker } = this.consumers
    const text = history || !isObjectLike(value) ? getText() : undefined
    tracker.noteHanded(payload, text)
    if (text) payload.keepIn(history, text)?.noteParsed(value)
    tracker.noteParsed(payload, value)
    this.check(value)
  }

  notRead(copy?: string): void {
    const { payload } = this
    if (copy) this.checkCopy(copy)
    if (payload.format === 'json') payload.list().noteJson(payload)
  }

  /** After a bad copy the app's own objects are checked too, so that their echoes can be found. */
  private check(body: unknown): void {
    if (this.checked === 'yes') return
    this.checked = 'yes'
    this.consumers.check?.(body)
  }

  private checkCopy(text: string): void {
    const body = this.wantsBody ? parseQuietly(text) : undefined
    if (body !== undefined) this.checked = this.consumers.check?.(body) ? 'yes' : 'badCopy'
  }
}
