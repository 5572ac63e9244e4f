import { computed, ref, shallowReactive, shallowRef, watch, type Ref } from 'vue'
import { groupByCause, type CauseGroup } from './echoes.js'
import { shortPath } from './file-names.js'
import { Mutes } from './mutes.js'
import { locationOf, type Row, type ShownFrame } from './row.js'

export const ORDERS = {
  firstSeen: 'Newest first',
  lastSeen: 'Latest activity',
  count: 'Most frequent',
}

/** Every word must occur, and none that is written with a minus before it. */
export function matcher(filter: string): (text: string) => boolean {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean)
  return (text) => {
    const lower = text.toLowerCase()
    return words.every((word) =>
      /^-./.test(word) ? !lower.includes(word.slice(1)) : lower.includes(word),
    )
  }
}

function searchText(row: Row): string {
  const { kind, type, message, origin, mended } = row.violation
  const frame = locationOf(row)
  const place = frame && `${frame.path}:${frame.original.line}`
  return [kind, type, message, origin?.label, place, mended ? 'mended' : ''].join(' ')
}

/** What every count of violations means: the causes that are neither muted nor mended. */
export function countFaults(rows: Row[], mutes: Mutes): number {
  return groupByCause(rows).filter(({ cause }) => !cause.violation.mended && !mutes.has(cause))
    .length
}

/** One line of the list: a cause, or an echo under it. */
export interface ListItem {
  key: string
  row: Row
  /** For an echo: the row that it is listed under. */
  cause?: Row
  /** For a cause: how many echoes it has to show, and whether they are listed. */
  echoCount: number
  isOpen: boolean
}

/** A group that passes the filters. */
interface Match extends CauseGroup {
  /** Only echoes match. They are then shown at once, and the cause is there to explain them. */
  startsOpen: boolean
}

/** Which rows the list shows, and in which order. Its counts are of causes. */
export class Listing {
  readonly text = ref('')
  readonly kind = ref('')
  readonly order = ref<keyof typeof ORDERS>('firstSeen')
  readonly showsMuted = ref(false)
  /** By key, the causes that a person has opened or closed. */
  private readonly opened = shallowReactive(new Map<string, boolean>())

  constructor(
    private readonly rows: Readonly<Ref<Row[]>>,
    private readonly mutesInForce: Readonly<Ref<Mutes>> = shallowRef(new Mutes()),
  ) {
    // A cause that was closed earlier must not hide what a new filter has found.
    watch([this.text, this.kind], () => {
      for (const [key, isOpen] of this.opened) if (!isOpen) this.opened.delete(key)
    })
  }

  get mutes(): Mutes {
    return this.mutesInForce.value
  }

  readonly groups = computed(() => groupByCause(this.rows.value))

  /** A muted cause takes its echoes with it. */
  private readonly unmuted = computed(() => {
    const isHeard = (row: Row): boolean => !this.mutes.has(row)
    return this.groups.value
      .filter(({ cause }) => isHeard(cause))
      .map(({ cause, echoes }) => ({ cause, echoes: echoes.filter(isHeard) }))
  })

  private readonly candidates = computed(
    () => (this.showsMuted.value ? this.groups : this.unmuted).value,
  )

  /** The groups that are listed, in their order. */
  readonly matches = computed(() => {
    const [text, kind, order] = [this.text.value.trim(), this.kind.value, this.order.value]
    const matchesText = matcher(text)
    const passes = (row: Row): boolean =>
      (!kind || row.violation.kind === kind) && (!text || matchesText(searchText(row)))
    // Filtering with `-word` means to be rid of a fault, which its echoes would bring back.
    const isAllowed = matcher(text.replace(/(?<=^|\s)[^\s-]\S*/g, ''))

    const found = this.candidates.value.flatMap(({ cause, echoes }): Match[] => {
      if (passes(cause)) return [{ cause, echoes, startsOpen: false }]
      const passing = isAllowed(searchText(cause)) ? echoes.filter(passes) : []
      return passing.length ? [{ cause, echoes: passing, startsOpen: true }] : []
    })
    return found.reverse().sort((a, b) => b.cause.violation[order] - a.cause.violation[order])
  })

  readonly shown = computed(() =>
    this.matches.value.flatMap(({ cause, echoes, startsOpen }): ListItem[] => {
      const isOpen = this.opened.get(cause.key) ?? startsOpen
      const below = isOpen ? echoes : []
      return [
        { key: cause.key, row: cause, echoCount: echoes.length, isOpen },
        ...below.map((row) => ({ key: row.key, row, cause, echoCount: 0, isOpen: false })),
      ]
    }),
  )

  readonly count = computed(() => countFaults(this.rows.value, this.mutes))
  readonly filteredCount = computed(() => this.candidates.value.length - this.matches.value.length)

  /** Muted causes, and the muted echoes of other causes. */
  readonly mutedCount = computed(() => {
    const isMuted = (row: Row): boolean => this.mutes.has(row)
    return this.groups.value.flatMap(({ cause, echoes }) =>
      isMuted(cause) ? [cause] : echoes.filter(isMuted),
    ).length
  })

  private readonly paths = computed(() => [
    ...new Set(this.rows.value.flatMap((row) => locationOf(row)?.path ?? [])),
  ])

  /** `cart.ts:14`, with enough of the path to tell it from the files of the other rows. */
  labelOf({ path, original }: ShownFrame): string {
    return `${shortPath(path, this.paths.value)}:${original.line}`
  }

  /** All of them, whatever is filtered or muted. */
  echoesOf(row: Row): Row[] {
    return this.groups.value.find(({ cause }) => cause.key === row.key)?.echoes ?? []
  }

  setOpen(cause: Row, isOpen: boolean): void {
    this.opened.set(cause.key, isOpen)
  }

  unmuteAll(): void {
    this.mutes.clear()
    this.showsMuted.value = false
  }

  resetFilters(): void {
    this.text.value = ''
    this.kind.value = ''
  }
}
