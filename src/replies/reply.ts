import type { PossibleGap } from './gaps.js'
import type { History } from './origins/history.js'
import { later, parseQuietly, type BodyObserver } from './patches/patch.js'
import type { Source } from './source.js'
import type { UnparsedTexts } from './unparsed-texts.js'

/** Those who want to hear of one reply. Each is absent if its option is off or does not apply. */
export interface ReplyAudience {
  /** Checks the body against its route, and tells whether it fits. */
  check?: (body: unknown) => boolean
  gap?: PossibleGap
  history?: History
}

/** One reply to `fetch` or XHR, from its headers until the app has the objects in its body. */
export class Reply implements BodyObserver {
  private checked: 'no' | 'badCopy' | 'yes' = 'no'

  constructor(
    private readonly source: Source,
    private readonly audience: ReplyAudience,
    private readonly unparsed: UnparsedTexts,
  ) {}

  get wantsBody(): boolean {
    return Boolean(this.audience.check) && this.checked === 'no'
  }

  get keepsText(): boolean {
    return Boolean(this.audience.history)
  }

  readAsText(text: string): void {
    if (!text) return
    const { gap, history } = this.audience
    const kept = history?.keep(this.source, text)
    gap?.noteRead()
    this.unparsed.add({
      text,
      label: this.source.label,
      onParsed: (value, { revived }) => {
        kept?.noteParsed(value)
        gap?.noteParsed(value)
        if (revived) this.checkCopy(text)
        else this.check(value)
      },
      // The app may have a parser of its own, as for big integers.
      onExpired: () => this.notRead(text),
    })
  }

  readAsJson(value: unknown, getText: () => string): void {
    const { gap, history } = this.audience
    history?.keep(this.source, getText())?.noteParsed(value)
    this.check(value)
    if (!gap) return
    gap.noteRead()
    gap.noteParsed(value)
    later(() => gap.listIfUnchecked())
  }

  notRead(copy?: string): void {
    if (copy) this.checkCopy(copy)
    this.audience.gap?.listIfUnchecked()
  }

  /** After a bad copy the app's own objects are checked too, so that their echoes can be found. */
  private check(body: unknown): void {
    if (this.checked === 'yes') return
    this.checked = 'yes'
    this.audience.check?.(body)
  }

  private checkCopy(text: string): void {
    const body = this.wantsBody ? parseQuietly(text) : undefined
    if (body !== undefined) this.checked = this.audience.check?.(body) ? 'yes' : 'badCopy'
  }
}
