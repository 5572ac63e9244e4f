import type { Gap } from '../../../report/snapshot.js'
import { gapFinder, isContainer, markerText, memberOf, NOTE, type Path } from '../model/snapshot.js'
import { Annotated, quote } from './literal.js'

const PLAIN_CODE = /^(undefined|NaN|-?Infinity|-?\d+n)$/

function isShortenedArray(value: unknown): boolean {
  const note = memberOf(value, NOTE)
  return typeof note === 'string' && /^Array, [\d,]+ more members?$/.test(note)
}

function indexesOf(value: object): string[] {
  return Object.keys(value).filter((key) => key !== NOTE)
}

/** Code for a value that JSON lacks, where its marker says all that there is to know. */
function codeFor(marker = ''): string | undefined {
  if (PLAIN_CODE.test(marker)) return marker
  if (marker === 'function') return '() => {}'
  if (marker === 'Promise') return 'Promise.resolve()'
  return marker.startsWith('Date ') ? `new Date(${quote(marker.slice(5))})` : undefined
}

function emptyContainerFor(marker: string | undefined): object | undefined {
  if (marker === 'array') return []
  return marker === 'object' ? {} : undefined
}

/** Turns a snapshot back into the value, as far as it can. The rest is marked "FILL IN". */
export class Rebuilder {
  incomplete = false
  private readonly gapAt: ReturnType<typeof gapFinder>

  constructor(gaps: Gap[]) {
    this.gapAt = gapFinder(gaps)
  }

  rebuild(value: unknown, path: Path): unknown {
    const gap = this.gapAt(path, value)
    if (isContainer(value)) {
      const keys = gap ? indexesOf(value) : Object.keys(value)
      const members = keys.map((key) => [key, this.rebuild(value[key], [...path, key])] as const)
      const isList = Array.isArray(value) || (gap && isShortenedArray(value))
      const rebuilt = isList ? members.map(([, member]) => member) : Object.fromEntries(members)
      return gap
        ? this.fillIn(rebuilt, `shortened or not JSON: ${memberOf(value, NOTE) ?? gap}`)
        : rebuilt
    }
    if (!gap) return value
    const marker = markerText(value)
    if (gap === 'masked') return this.fillIn(value, 'masked')
    if (gap === 'elided') return this.fillIn(emptyContainerFor(marker) ?? value, 'elided')
    const code = codeFor(marker)
    return code ? new Annotated({ code }) : this.fillIn({}, `not JSON: ${marker}`)
  }

  private fillIn(value: unknown, why: string): Annotated {
    this.incomplete = true
    return new Annotated({ value, comment: `FILL IN, ${why}` })
  }
}

/** Where a fault is in the rebuilt value, whose shortened arrays have no holes. */
export function rebuiltPath(snapshot: unknown, path: Path): Path {
  let container = snapshot
  return path.map((key) => {
    const index = isShortenedArray(container)
      ? indexesOf(container as object).indexOf(String(key))
      : -1
    container = memberOf(container, key)
    return index < 0 ? key : index
  })
}
