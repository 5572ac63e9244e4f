// Lists the JSON requests that nothing has checked. A check by type sees only a value, so the
// request behind it is found by the identity of the objects that were parsed from its body.
import type { RepliesCoverage } from '../guard/coverage.js'
import { unwrapEnvelope } from './envelope.js'

const byParsedObject = new WeakMap<object, PossibleGap>()
/** Bodies that the app has just been handed. Their checks, if they have any, are about to run. */
const justRead = new Set<PossibleGap>()

/** One JSON reply that no route has checked. It is a gap unless a check by type takes it. */
export class PossibleGap {
  private state: 'open' | 'listed' | 'checked' = 'open'

  constructor(
    private readonly coverage: RepliesCoverage,
    private readonly label: string,
  ) {}

  /** The app has been handed the body. */
  noteRead(): void {
    if (this.state === 'open') justRead.add(this)
  }

  noteParsed(body: unknown): void {
    for (const { object } of unwrapEnvelope(body)) byParsedObject.set(object, this)
  }

  /** Call it once the app has had its turn with the reply. */
  listIfUnchecked(): void {
    justRead.delete(this)
    if (this.state !== 'open') return
    this.state = 'listed'
    const { label, coverage } = this
    const gap = coverage.unchecked.get(label) ?? { label, count: 0 }
    gap.count++
    coverage.unchecked.set(label, gap)
  }

  /** A check may come late, as when a wrapper waits for something else first. */
  noteChecked(): void {
    const { unchecked } = this.coverage
    const gap = this.state === 'listed' ? unchecked.get(this.label) : undefined
    this.state = 'checked'
    if (!gap) return
    gap.count--
    if (gap.count === 0) unchecked.delete(this.label)
  }
}

/**
 * Tells that a check by type has seen this value, so that the request behind it is no gap. If the
 * value is a copy, that request cannot be known, and none that has just been read is listed.
 */
export function noteCheckedValue(value: unknown): void {
  let sources: PossibleGap[] = []
  try {
    sources = unwrapEnvelope(value).flatMap(({ object }) => byParsedObject.get(object) ?? [])
  } catch {
    // A proxy of the app's has thrown. The value then counts as a copy.
  }
  for (const gap of sources.length ? sources : justRead) gap.noteChecked()
}
