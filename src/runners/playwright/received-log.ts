import type { TypeSchema } from '../../devtools/panel/model/messages.js'
import { pathnameOf, type OriginalPosition, type Row } from '../../devtools/panel/model/row.js'
import { sourceOnDisk, SourceMaps } from '../../devtools/panel/model/source-maps.js'
import type { DevServer, GuardState } from '../../devtools/protocol.js'
import type { PageMessage } from './page-script.js'

function checksAnything({ mode, fromApp, pinned }: GuardState): boolean {
  return [{ mode }, ...fromApp, ...pinned].some((each) => each.mode !== 'bypass')
}

/** Vite's `base` is part of a script's address, and no folder of the app. */
function withoutBase(source: OriginalPosition, server: DevServer | undefined): OriginalPosition {
  if (!server || pathnameOf(server.base) === '/') return source
  return { ...source, file: `/${sourceOnDisk(source, server).file}` }
}

/**
 * What the pages have sent, as the panel's rows. Unlike the panel it keeps a row when the page goes
 * away or clears its own log, and it leaves out advisory violations.
 */
export class ReceivedLog {
  /** The cause, if a page has said that the dev server's compiler has stalled or died. */
  compilerFailure?: string
  private readonly rows = new Map<string, Row>()
  /** By guard: whether it was checking anything when it was last heard from. */
  private readonly guards = new Map<string, boolean>()
  /** By document, since a dev server may have another file at the same address after a reload. */
  private readonly sourceMaps = new Map<string, SourceMaps>()
  private readonly mapping = new Set<Promise<unknown>>()

  /** `download` reads a script or a source map of the page. */
  add(message: PageMessage, download: (url: string) => Promise<string>): void {
    const { url: page, documentId, schemas, server } = message
    const sourceMaps = this.sourceMaps.get(documentId) ?? new SourceMaps(download)
    this.sourceMaps.set(documentId, sourceMaps)

    for (const update of message.guards) {
      const guard = { id: `${documentId}/${update.id}`, name: update.name }
      this.guards.set(guard.id, checksAnything(update))
      const { compilerFailed, problems } = update.typesStatus ?? {}
      if (compilerFailed && checksAnything(update)) this.compilerFailure = problems?.[0]?.cause
      for (const entry of update.entries) {
        const { id, advisory } = entry.violation
        if (advisory) continue
        const schema = schemas[`${update.id}/${id}`] as TypeSchema | undefined
        const row: Row = {
          ...entry,
          key: `${guard.id}/${id}`,
          status: 'live',
          page,
          guard,
          late: { schema },
        }
        this.rows.set(row.key, row)
        this.mapStack(row, sourceMaps, server)
      }
      for (const repeat of update.repeats) {
        const row = this.rows.get(`${guard.id}/${repeat.id}`)
        if (row) row.violation = { ...row.violation, ...repeat }
      }
    }
  }

  /** The rows, once their stacks have been mapped to the original source. */
  async read(): Promise<Row[]> {
    while (this.mapping.size) await Promise.all(this.mapping)
    return [...this.rows.values()]
  }

  async take(): Promise<Row[]> {
    const rows = await this.read()
    for (const { key } of rows) this.rows.delete(key)
    this.sourceMaps.clear()
    return rows
  }

  /** What kind of guards have been heard from since the last call. */
  takeGuardStatus(): 'checking' | 'bypassed' | 'none' {
    const states = [...this.guards.values()]
    this.guards.clear()
    if (!states.length) return 'none'
    return states.includes(true) ? 'checking' : 'bypassed'
  }

  private mapStack({ violation, late }: Row, sourceMaps: SourceMaps, server?: DevServer): void {
    const done = Promise.all(violation.stack.map((frame) => sourceMaps.map(frame))).then(
      (sources) => {
        late.sources = sources.map((source) => source && withoutBase(source, server))
        this.mapping.delete(done)
      },
    )
    this.mapping.add(done)
  }
}
