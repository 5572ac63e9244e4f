import { originTracking } from '../../report/origin.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { unwrapEnvelope } from '../envelope.js'
import { parseQuietly } from '../patches/patch.js'
import type { Source } from '../source.js'

/** At two bytes a character, which is the most that an engine takes. */
export const MAX_BYTES = 32 * 2 ** 20
/** For each kind of source, so that a busy socket does not push the requests out. */
const MAX_TEXTS = 200
/** One key of storage may be parsed over and over. */
const MAX_PARSES = 4

/** Whether the text may be a JSON object or array. */
export function startsAsJson(text: string): boolean {
  return /^\s*[[{]/.test(text)
}

/** An object that the app was given, and where it was in the text. It is not kept alive here. */
export interface Entrance {
  object: WeakRef<object>
  path: Key[]
}

/** A JSON text that has entered the app. Unlike the objects made of it, it cannot be changed. */
export class ReceivedText {
  /** Its place among all texts, by when each first came. */
  readonly number = (originTracking.received = (originTracking.received ?? 0) + 1)
  /** For each time that it was parsed: the root and, since the app may drop that, its contents. */
  private readonly parses: Entrance[][] = []
  private copy?: WeakRef<object>

  constructor(
    readonly source: Source,
    readonly text: string,
  ) {}

  /** Outermost first. */
  get entrances(): Entrance[] {
    return this.parses.flat()
  }

  /** What was sent, as objects that the app does not have. They last until the task ends, at least. */
  parse(): unknown {
    const value = this.copy?.deref() ?? parseQuietly(this.text)
    if (isObjectLike(value)) this.copy = new WeakRef(value)
    return value
  }

  /** Marking every object would triple the cost of parsing, so the rest is searched for on demand. */
  noteParsed(root: unknown): void {
    if (!isObjectLike(root)) return
    const parts = unwrapEnvelope(root)
    this.parses.unshift(parts.map(({ object, path }) => ({ object: new WeakRef(object), path })))
    this.parses.splice(MAX_PARSES)
  }
}

/** The latest texts that have entered the app, up to a number of bytes. */
export class History {
  /** Newest first. */
  texts: ReceivedText[] = []

  /**
   * @param isOpen False in bypass mode, which may begin while a reply is on its way.
   * @param onDropped Hears of each text that has to make room.
   */
  constructor(
    private readonly isOpen: () => boolean,
    private readonly onDropped: (received: ReceivedText) => void,
  ) {}

  /** Only objects and arrays can be traced, so tokens, HTML and the like are never kept. */
  static takes(text: string): boolean {
    return text.length * 2 <= MAX_BYTES && startsAsJson(text)
  }

  keep(source: Source, text: string): ReceivedText | undefined {
    if (!this.isOpen() || !History.takes(text)) return undefined
    // Polling, and a key that is read again, take no more room.
    const same = this.texts.find(
      ({ source: { label, status }, text: earlier }) =>
        label === source.label && status === source.status && earlier === text,
    )
    const received = same ?? new ReceivedText(source, text)
    const others = this.texts.filter((each) => each !== received)

    let bytes = 0
    let ofThisKind = 0
    this.texts = []
    for (const each of [received, ...others]) {
      if (each.source.kind === source.kind) ofThisKind++
      const isOneTooMany = each.source.kind === source.kind && ofThisKind > MAX_TEXTS
      if (!isOneTooMany) bytes += each.text.length * 2
      if (isOneTooMany || bytes > MAX_BYTES) this.onDropped(each)
      else this.texts.push(each)
    }
    return received
  }

  clear(): void {
    this.texts = []
  }
}
