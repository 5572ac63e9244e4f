// Apart from the reader, which needs Vue: the Playwright fixture writes this file too.
import type { LogFile, TypeSchema } from './messages.js'
import type { Row } from './row.js'

export const FORMAT = 'storeguard-log'
export const VERSION = 1

export interface SavedLog {
  rows: Row[]
  dropped: number
}

export function toLogFile({ rows, dropped }: SavedLog): object {
  const schemas = new Map<TypeSchema, number>()
  const entries = rows.map(({ violation, comparisons, gaps, page, guard, late }) => {
    const { schema, sources } = late
    if (schema && !schemas.has(schema)) schemas.set(schema, schemas.size)
    const index = schema ? schemas.get(schema) : undefined
    return { page, guard: guard.name, violation, comparisons, gaps, sources, schema: index }
  })
  const file: LogFile = { dropped, entries, schemas: [...schemas.keys()] }
  return { format: FORMAT, version: VERSION, exportedAt: new Date().toISOString(), ...file }
}
