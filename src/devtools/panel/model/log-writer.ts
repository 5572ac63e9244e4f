// The Playwright fixture writes logs too, so this is kept apart from the reader, which needs Vue.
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
  const entries = rows.map((row) => {
    const { violation, comparisons, gaps, variantLevels, lies, file, rules, page, guard, late } =
      row
    const { schema, sources } = late
    if (schema && !schemas.has(schema)) schemas.set(schema, schemas.size)
    const index = schema ? schemas.get(schema) : undefined
    const entry = { violation, comparisons, gaps, variantLevels, lies, file, rules }
    return {
      page,
      guard: guard.name,
      guardId: guard.id || undefined,
      ...entry,
      sources,
      schema: index,
    }
  })
  const file: LogFile = { dropped, entries, schemas: [...schemas.keys()] }
  return { format: FORMAT, version: VERSION, exportedAt: new Date().toISOString(), ...file }
}
