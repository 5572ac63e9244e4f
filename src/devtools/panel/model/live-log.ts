import * as v from 'valibot'
import { shallowRef } from 'vue'
import type { Mode } from '../../../report/violation.js'
import type { DevServer, GuardState, RulesEdit } from '../../protocol.js'
import type { Connection, Poll } from './connection.js'
import { GuardMirror } from './guard-mirror.js'
import { schemaShape, type TypeSchema } from './messages.js'
import type { Row } from './row.js'

const MAX_PRESERVED = 5000
const SCHEMAS_AT_ONCE = 25

/** A guard of the inspected tab, and the page or frame that has it. */
export interface Guard extends GuardState {
  page: string
  server?: DevServer
}

/** How well the panel understands the page. `unreadable` counts entries that it has left out. */
export interface Status {
  /** False until the page has answered once. */
  asked: boolean
  otherVersion?: number
  malformed: boolean
  unreadable: number
}

function assignIfChanged<T>(target: { value: T }, value: T): void {
  if (JSON.stringify(target.value) !== JSON.stringify(value)) target.value = value
}

/** The guards and violations of the inspected tab, kept current by `refresh`. */
export class LiveLog {
  readonly status = shallowRef<Status>({ asked: false, malformed: false, unreadable: 0 })
  readonly guards = shallowRef<Guard[]>([])
  readonly rows = shallowRef<Row[]>([])
  /** Dropped by guards that are gone, or because too many rows were preserved. */
  readonly droppedEarlier = shallowRef(0)
  private readonly mirrors = new Map<string, GuardMirror>()
  private preserved: Row[] = []
  /** Many rows have the same schema, which may be large. */
  private readonly schemas = new Map<string, TypeSchema>()
  private queue = Promise.resolve()

  constructor(
    readonly connection: Connection,
    private readonly preserves: () => boolean = () => false,
  ) {}

  /** Never rejects: a page that does not answer, as behind an `alert()`, keeps its rows. */
  refresh(): Promise<void> {
    const poll = async (): Promise<void> =>
      this.apply(
        await this.connection.poll(Array.from(this.mirrors.values(), (each) => each.cursor)),
      )
    this.queue = this.queue.then(poll).catch(() => {})
    return this.queue
  }

  /** Takes over the rows of a page that is gone. */
  preserve(rows: Iterable<Row>, dropped: number): void {
    const all = [
      ...this.preserved,
      ...Array.from(rows, (row): Row => ({ ...row, status: 'preserved' })),
    ]
    this.preserved = all.slice(-MAX_PRESERVED)
    this.droppedEarlier.value += dropped + all.length - this.preserved.length
    this.publish()
  }

  async clear(guards: Guard[]): Promise<void> {
    this.forgetEarlier()
    try {
      for (const { id } of guards)
        await this.connection.ask({ type: 'clear', guard: id }, v.boolean())
    } finally {
      await this.refresh()
      this.publish()
    }
  }

  /** Rejects with the dev server's reason if the file stays as it was. */
  async editRules(guard: Guard, edit: RulesEdit): Promise<void> {
    await this.connection.editRules(guard.id, edit)
    await this.refresh()
  }

  /** Forgets rows of earlier pages, which no guard can take out of its log any more. */
  dropPreserved(test: (row: Row) => boolean): void {
    this.preserved = this.preserved.filter((row) => !test(row))
    this.publish()
  }

  /** False if the page could not store the choice for its next load. */
  async pin(guards: Guard[], scope: string, mode: Mode | null): Promise<boolean> {
    const stored = await Promise.all(
      guards.map(({ id }) =>
        this.connection.ask({ type: 'pin', guard: id, scope, mode }, v.boolean()),
      ),
    )
    await this.refresh()
    return stored.every(Boolean)
  }

  async loadSchemas(rows: Row[]): Promise<void> {
    const missing = rows.filter((row) => row.late.schema === undefined)
    while (missing.length) {
      await Promise.all(missing.splice(0, SCHEMAS_AT_ONCE).map((row) => this.loadSchema(row)))
    }
  }

  private async loadSchema({ guard, violation, late }: Row): Promise<void> {
    const schema = await this.connection
      .ask({ type: 'schema', guard: guard.id, id: violation.id }, v.nullable(schemaShape))
      .catch(() => null)
    const text = JSON.stringify(schema)
    if (schema && !this.schemas.has(text)) this.schemas.set(text, schema)
    late.schema ??= this.schemas.get(text) ?? null
  }

  private apply({ pages, otherVersion, malformed }: Poll): void {
    const guards = new Map<string, Guard>()
    let changed = false
    for (const { url: page, server, guards: updates } of pages) {
      for (const update of updates) {
        const { id, name, mode, fromApp, pinned, dropped, ignoreFile, typesStatus } = update
        // A frame may be reached both by itself and through its parent.
        if (guards.has(id)) continue
        const state = { id, name, mode, fromApp, pinned, dropped, ignoreFile, typesStatus }
        guards.set(id, { ...state, page, server })
        if (this.mirrorOf(id).apply(update, page)) changed = true
      }
    }
    // An unreadable answer does not say that the page is gone.
    if (pages.length || !malformed) {
      for (const gone of this.guards.value.filter(({ id }) => !guards.has(id))) {
        const { rows } = this.mirrors.get(gone.id)!
        this.mirrors.delete(gone.id)
        if (this.preserves()) this.preserve(rows.values(), gone.dropped)
        else this.forgetEarlier()
        changed = true
      }
      assignIfChanged(this.guards, [...guards.values()])
    }
    const unreadable = [...this.mirrors.values()].reduce((sum, each) => sum + each.unreadable, 0)
    assignIfChanged(this.status, { asked: true, otherVersion, malformed, unreadable })
    if (changed) this.publish()
  }

  private forgetEarlier(): void {
    this.preserved = []
    this.droppedEarlier.value = 0
    this.schemas.clear()
  }

  private mirrorOf(id: string): GuardMirror {
    if (!this.mirrors.has(id)) {
      this.mirrors.set(id, new GuardMirror(id, this.connection))
      // A page that returns from the back-forward cache sends its rows again.
      this.preserved = this.preserved.filter((row) => row.guard.id !== id)
    }
    return this.mirrors.get(id)!
  }

  private publish(): void {
    const live = [...this.mirrors.values()].flatMap((mirror) => [...mirror.rows.values()])
    this.rows.value = [...this.preserved, ...live]
  }
}
