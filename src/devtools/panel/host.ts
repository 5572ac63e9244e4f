import type { Frame } from '../../report/violation.js'

/** What the extension, the overlay or Vue DevTools gives the panel. */
export interface Host {
  /** Puts a request to every frame within reach, and gives their answers, unchecked. */
  send(request: string): Promise<unknown[]>
  /** Shows a position in the browser's Sources panel. */
  openSource?(raw: Frame, original: Frame): unknown
  /** For a panel that dies with the page: the name under which it stores a preserved log. */
  storeLogAs?: string
  isHidden?(): boolean
  /** Hears the count of violations while it is not the page's own, and else `undefined`. */
  onCount?(count: number | undefined): void
  close?(): void
}
