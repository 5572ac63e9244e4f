import type { Row } from './row.js'

/** A violation, and those that follow from its bad value. */
export interface CauseGroup {
  cause: Row
  /** Oldest first. */
  echoes: Row[]
}

/**
 * Takes the rows oldest first, and keeps that order. An echo whose cause is not among them, because
 * it was dropped or is ignored, stands on its own: else nothing would tell of the fault. So does
 * one that is still a fault when its cause is mended.
 */
export function groupByCause(rows: Row[]): CauseGroup[] {
  const groups = new Map<string | undefined, CauseGroup>()
  for (const row of rows) {
    const group = groups.get(row.causeKey)
    const outlivesCause = group?.cause.violation.mended && !row.violation.mended
    if (group && !outlivesCause) group.echoes.push(row)
    else groups.set(row.key, { cause: row, echoes: [] })
  }
  return [...groups.values()]
}
