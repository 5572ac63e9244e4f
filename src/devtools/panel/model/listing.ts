import { computed, ref, shallowRef, watch, type Ref } from 'vue'
import { readStored, writeStored } from '../../stored.js'
import { faultOf, locationOf, type Row } from './row.js'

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
  const { kind, type, message } = row.violation
  const frame = locationOf(row)
  return `${kind} ${type} ${message} ${frame ? `${frame.path}:${frame.original.line}` : ''}`
}

/** Which rows the list shows, and in which order. */
export class Listing {
  readonly text = ref('')
  readonly kind = ref('')
  readonly order = ref<keyof typeof ORDERS>('firstSeen')
  readonly showsMuted = ref(false)
  private readonly muted = shallowRef(new Set<unknown>())
  /** By a row's issues, which its repeats share. */
  private readonly faults = new WeakMap<object, string>()

  constructor(private readonly rows: Readonly<Ref<Row[]>>) {
    const { faults } = readStored('sessionStorage', 'muted')
    if (Array.isArray(faults)) this.muted.value = new Set(faults)
    watch(this.muted, (muted) =>
      writeStored('sessionStorage', 'muted', muted.size ? { faults: [...muted] } : undefined),
    )
  }

  private readonly audible = computed(() => this.rows.value.filter((row) => !this.isMuted(row)))
  private readonly candidates = computed(
    () => (this.showsMuted.value ? this.rows : this.audible).value,
  )

  readonly shown = computed(() => {
    const [text, kind, order] = [this.text.value.trim(), this.kind.value, this.order.value]
    const matches = matcher(text)
    return this.candidates.value
      .filter(
        (row) => (!kind || row.violation.kind === kind) && (!text || matches(searchText(row))),
      )
      .reverse()
      .sort((a, b) => b.violation[order] - a.violation[order])
  })

  readonly mutedCount = computed(() => this.rows.value.length - this.audible.value.length)
  readonly filteredCount = computed(() => this.candidates.value.length - this.shown.value.length)

  isMuted(row: Row): boolean {
    return this.muted.value.size > 0 && this.muted.value.has(this.faultOf(row))
  }

  toggleMute(row: Row): void {
    const muted = new Set(this.muted.value)
    if (!muted.delete(this.faultOf(row))) muted.add(this.faultOf(row))
    this.muted.value = muted
  }

  unmuteAll(): void {
    this.muted.value = new Set()
    this.showsMuted.value = false
  }

  resetFilters(): void {
    this.text.value = this.kind.value = ''
  }

  private faultOf(row: Row): string {
    const { issues } = row.violation
    if (!this.faults.has(issues)) this.faults.set(issues, faultOf(row))
    return this.faults.get(issues)!
  }
}
