import { useEventListener, useTimeoutPoll } from '@vueuse/core'
import { computed, inject, ref, shallowRef, watch, watchEffect, type InjectionKey } from 'vue'
import type { Mode } from '../../../report/violation.js'
import { readStored, writeStored } from '../../stored.js'
import { mergeStatuses } from '../../types-status.js'
import type { Host } from '../host.js'
import { leaveLog, takeLog } from './carry-over.js'
import { Connection } from './connection.js'
import { Fixes } from './fixes.js'
import { countFaults, Listing } from './listing.js'
import { LiveLog, type Guard } from './live-log.js'
import { readLogFile, toLogFile, type SavedLog } from './log-file.js'
import { Mutes } from './mutes.js'
import type { Row } from './row.js'
import { ViewState } from './view-state.js'

const POLL_MS = 250
const NOTICE_MS = 4000

export const PANEL: InjectionKey<Panel> = Symbol()

export function usePanel(): Panel {
  return inject(PANEL)!
}

export function messageOf(thrown: unknown): string {
  return String((thrown as Error | undefined)?.message ?? thrown)
}

function occurrences(rows: Row[]): number {
  return rows.reduce((sum, row) => sum + row.violation.count, 0)
}

/** The state that the panel's views share. It polls until the scope that made it ends. */
export class Panel {
  readonly log: LiveLog
  readonly fixes: Fixes
  readonly preserve = ref(readStored('localStorage', 'panel').preserve === true)
  /** Empty for all guards. */
  readonly chosenGuard = ref('')
  /** The rows as they were when the list was paused. */
  readonly frozen = shallowRef<Row[]>()
  readonly imported = shallowRef<SavedLog & { name: string; mutes: Mutes }>()
  /** Those of the live log. */
  readonly mutes = new Mutes()
  readonly viewState = new ViewState()
  /** The key of the row that another tab has asked to see. It is a new object each time. */
  readonly wanted = shallowRef<{ key: string }>()
  readonly notice = shallowRef<{ text: string; failed: boolean }>()

  readonly guards = computed(() =>
    this.log.guards.value.filter(({ id }) => [id, ''].includes(this.chosenGuard.value)),
  )

  readonly typesStatus = computed(() =>
    mergeStatuses(this.guards.value.flatMap(({ typesStatus }) => typesStatus ?? [])),
  )

  readonly isBypassed = computed(
    () => this.guards.value.length > 0 && this.guards.value.every(({ mode }) => mode === 'bypass'),
  )

  readonly rows = computed(
    () => this.imported.value?.rows ?? this.ofChosenGuard(this.frozen.value ?? this.log.rows.value),
  )

  /** A pause holds only the list still. */
  readonly rowsToExport = computed(
    () => this.imported.value?.rows ?? this.ofChosenGuard(this.log.rows.value),
  )

  /** What the tab and the launcher show. No filter, pause or choice of guard changes it. */
  readonly liveCount = computed(() => countFaults(this.log.rows.value, this.mutes))

  /** The page knows nothing of mutes, nor of the rows of earlier pages. */
  private readonly pageCanCount = computed(
    () => this.mutes.isEmpty && this.log.rows.value.every(({ status }) => status === 'live'),
  )

  readonly dropped = computed(
    () =>
      this.imported.value?.dropped ??
      this.guards.value.reduce((sum, guard) => sum + guard.dropped, this.log.droppedEarlier.value),
  )

  /** How often something went wrong since the list was paused. */
  readonly missed = computed(() => {
    const seen = new Map(this.frozen.value?.map((row) => [row.key, row]))
    const { value: rows } = this.log.rows
    return occurrences(rows) - occurrences(rows.flatMap(({ key }) => seen.get(key) ?? []))
  })

  readonly listing = new Listing(
    this.rows,
    computed(() => this.imported.value?.mutes ?? this.mutes),
  )

  constructor(readonly host: Host) {
    const { preserve, chosenGuard } = this
    this.log = new LiveLog(new Connection(host), () => preserve.value)
    this.fixes = new Fixes(this.log)
    if (host.storeLogAs) this.carryLogOver(host.storeLogAs)
    useTimeoutPoll(() => this.poll(), POLL_MS, { immediateCallback: true })
    watch(preserve, () => writeStored('localStorage', 'panel', { preserve: preserve.value }))
    watch(this.log.guards, (guards) => {
      if (!guards.some(({ id }) => id === chosenGuard.value)) chosenGuard.value = ''
    })
    watchEffect(() => host.onCount?.(this.pageCanCount.value ? undefined : this.liveCount.value))
    // A failure that the broken ignore file has caused is over once the file has changed.
    watch(
      () =>
        this.log.guards.value.find(({ ignoreFile }) => ignoreFile?.problem)?.ignoreFile?.problem,
      (_problem, earlier) => {
        if (earlier && this.notice.value?.text.includes(earlier)) this.notice.value = undefined
      },
    )
    watch(this.notice, (notice, _previous, onCleanup) => {
      if (!notice || notice.failed) return
      const timer = setTimeout(() => (this.notice.value = undefined), NOTICE_MS)
      onCleanup(() => clearTimeout(timer))
    })
  }

  /** Runs what a person asked for, and tells them its result or why it failed. */
  async attempt(what: string, action: () => Promise<string | void>): Promise<void> {
    try {
      const text = await action()
      this.notice.value = text ? { text, failed: false } : undefined
    } catch (thrown) {
      this.notice.value = { text: `Cannot ${what}: ${messageOf(thrown)}`, failed: true }
    }
  }

  pin(guards: Guard[], scope: string, mode: Mode | null): Promise<void> {
    return this.attempt('set the mode', async () =>
      (await this.log.pin(guards, scope, mode)) || !mode
        ? undefined
        : 'The mode is set until the next reload: this page has no session storage.',
    )
  }

  /** Goes to a row of the live log, which a pause or an import may be keeping out of the list. */
  showRow({ key }: Row): void {
    this.imported.value = undefined
    if (!this.frozen.value?.some((row) => row.key === key)) this.frozen.value = undefined
    this.wanted.value = { key }
  }

  togglePause(): void {
    this.frozen.value = this.frozen.value ? undefined : this.log.rows.value
  }

  clear(): Promise<void> {
    return this.attempt('clear the log', async () => {
      await this.log.clear(this.guards.value)
      this.frozen.value &&= this.log.rows.value
    })
  }

  importLog(file: File): Promise<void> {
    return this.attempt(`import ${file.name}`, async () => {
      this.imported.value = {
        ...(await readLogFile(file)),
        name: file.name,
        mutes: new Mutes(false),
      }
    })
  }

  async exportLog(): Promise<string> {
    const [rows, dropped] = [this.rowsToExport.value, this.dropped.value]
    await this.log.loadSchemas(rows)
    return JSON.stringify(toLogFile({ rows, dropped }))
  }

  /** Says which guard is meant, where there are several. */
  labelOf({ name, page }: Pick<Guard, 'name' | 'page'>): string {
    const isTop = page === (this.log.guards.value[0]?.page ?? page)
    return isTop ? name : `${name} in ${page.replace(/^\w+:\/\//, '')}`
  }

  private ofChosenGuard(rows: Row[]): Row[] {
    const chosen = this.chosenGuard.value
    return chosen ? rows.filter(({ guard }) => guard.id === chosen) : rows
  }

  private async poll(): Promise<void> {
    if (this.host.isHidden?.() && !this.preserve.value && this.pageCanCount.value) return
    await this.log.refresh()
    // Once the page is gone, nobody can be asked for a row's schema.
    if (this.preserve.value) await this.log.loadSchemas(this.log.rows.value)
  }

  private carryLogOver(name: string): void {
    const { rows, dropped } = takeLog(name)
    if (this.preserve.value) this.log.preserve(rows, dropped)
    useEventListener('pagehide', async () => {
      if (!this.preserve.value) return
      // In the page a poll takes only microtasks, which still run.
      await this.poll()
      leaveLog(name, { rows: this.log.rows.value, dropped: this.dropped.value })
    })
  }
}
