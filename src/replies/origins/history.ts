import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { unwrapEnvelope } from '../envelope.js'
import type { Source } from '../source.js'

/** At two bytes a character, which is the most that an engine takes. */
export const MAX_BYTES = 32 * 2 ** 20
/** For each kind of source, so that a busy socket does not push the requests out. */
const MAX_TEXTS = 200
/** One key of storage may be parsed over and over. */
const MAX_PARSES = 4
const STARTS_AS_JSON = /^\s*[[{]/

/** An object that the app was given, and where it was in the text. It is not kept alive here. */
export interface Entrance {
  object: WeakRef<object>
  path: Key[]
}

/** A JSON text that has entered the app. Unlike the objects made of it, it cannot be changed. */
export class ReceivedText {
  /** For each time that it was parsed: the root and, since the app may drop that, its contents. */
  private readonly parses: Entrance[][] = []

  constructor(
    readonly source: Source,
    readonly text: string,
  ) {}

  /** Outermost first. */
  get entrances(): Entrance[] {
    return this.parses.flat()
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

  /** @param isOpen False in bypass mode, which may begin while a reply is on its way. */
  constructor(private readonly isOpen: () => boolean) {}

  /** Only objects and arrays can be traced, so tokens, HTML and the like are never kept. */
  static takes(text: string): boolean {
    return text.length * 2 <= MAX_BYTES && STARTS_AS_JSON.test(text)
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
      if (each.source.kind === source.kind && ofThisKind > MAX_TEXTS) continue
      bytes += each.text.length * 2
      if (bytes > MAX_BYTES) break
      this.texts.push(each)
    }
    return received
  }

  clear(): void {
    this.texts = []
  }
}
