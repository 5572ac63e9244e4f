import * as v from 'valibot'
import { shallowReactive } from 'vue'
import type { Cursor, LogEntry } from '../../protocol.js'
import type { Connection } from './connection.js'
import { entryShape, type PageMessage } from './messages.js'
import type { Row } from './row.js'
import { SourceMaps } from './source-maps.js'

type Update = PageMessage['guards'][number]

/** The panel's copy of one guard's log. */
export class GuardMirror {
  readonly rows = new Map<string, Row>()
  readonly cursor: Cursor
  /** Entries that were left out because they were malformed. */
  unreadable = 0
  private readonly sourceMaps: SourceMaps

  constructor(guard: string, connection: Connection) {
    this.cursor = { guard, generation: -1, revision: 0 }
    this.sourceMaps = new SourceMaps((url) => connection.download(guard, url))
  }

  /** True if a row was added, changed or removed. */
  apply(update: Update, page: string): boolean {
    const { rows, cursor } = this
    const { generation, revision, oldest, kept, entries, repeats } = update
    if (generation !== cursor.generation) this.unreadable = 0
    const sizeBefore = rows.size
    const keptIds = kept && new Set(kept)
    for (const id of rows.keys()) {
      const isDropped = oldest === null || Number(id) < oldest
      if (isDropped || keptIds?.has(id) === false) rows.delete(id)
    }
    const changed = rows.size !== sizeBefore || entries.length + repeats.length > 0

    for (const unchecked of entries) {
      const entry = v.safeParse(entryShape, unchecked)
      if (entry.success) this.add(entry.output, update, page)
      else this.unreadable++
    }
    for (const repeat of repeats) {
      const row = rows.get(repeat.id)
      if (!row) continue
      const violation = { ...row.violation, ...repeat }
      if (!repeat.mended) delete violation.mended
      rows.set(repeat.id, { ...row, violation })
    }
    Object.assign(cursor, { generation, revision })
    return changed
  }

  private add(entry: LogEntry, { id, name }: Update, page: string): void {
    const { violation } = entry
    // A thrown repeat brings a new value, mostly with the same stack.
    const earlier = this.rows.get(violation.id)
    const sameStack = JSON.stringify(earlier?.violation.stack) === JSON.stringify(violation.stack)
    const late = earlier && sameStack ? earlier.late : shallowReactive<Row['late']>({})
    this.rows.set(violation.id, {
      ...entry,
      key: `${id}/${violation.id}`,
      causeKey: violation.cause && `${id}/${violation.cause}`,
      status: 'live',
      page,
      guard: { id, name },
      late,
    })
    if (sameStack) return
    // Mapped at once: after the next edit, the dev server has another file at the same address.
    void Promise.all(violation.stack.map((frame) => this.sourceMaps.map(frame))).then((sources) => {
      late.sources = sources
    })
  }
}
