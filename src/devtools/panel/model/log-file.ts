import * as v from 'valibot'
import { shallowReactive } from 'vue'
import { FORMAT, VERSION, type SavedLog } from './log-writer.js'
import { logFileShape } from './messages.js'
import type { Row } from './row.js'

export { toLogFile, type SavedLog } from './log-writer.js'

const MEGABYTE = 1024 * 1024
const MAX_BYTES = 64 * MEGABYTE

/** Throws with the cause, worded to follow "Cannot import the file:". */
export function fromLogFile(json: unknown, status: Row['status']): SavedLog {
  const { format, version } = Object(json) as Record<string, unknown>
  if (format !== FORMAT || !Number.isInteger(version) || (version as number) < 1)
    throw new Error('it is not a Storeguard log. Choose a file that Export wrote.')
  if (version !== VERSION) {
    throw new Error(
      `it has format version ${version}, and this panel reads up to version ${VERSION}. Update Storeguard.`,
    )
  }
  const parsed = v.safeParse(logFileShape, json, { abortEarly: true })
  if (!parsed.success) {
    const [issue] = parsed.issues
    throw new Error(`it is damaged at ${v.getDotPath(issue)} (${issue.message.slice(0, 200)}).`)
  }
  const { entries, schemas, dropped } = parsed.output
  // Ids start anew with each guard and each page load, so a cause is the latest entry with its id.
  const keysById = new Map<string, string>()
  const rows = entries.map(
    ({ guard, guardId = '', sources, schema = -1, ...entry }, index): Row => {
      const { id, cause } = entry.violation
      const log = guardId || guard
      const key = `${status}/${index}`
      const causeKey = cause && keysById.get(`${log}/${cause}`)
      keysById.set(`${log}/${id}`, key)
      const late = shallowReactive({ sources, schema: schemas[schema] ?? null })
      return { ...entry, key, causeKey, status, guard: { id: guardId, name: guard }, late }
    },
  )
  return { rows, dropped }
}

export async function readLogFile(file: Blob): Promise<SavedLog> {
  if (file.size > MAX_BYTES) {
    throw new Error(
      `it has ${Math.ceil(file.size / MEGABYTE)} MB, and the limit is ${MAX_BYTES / MEGABYTE} MB.`,
    )
  }
  const text = await file.text()
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch (cause) {
    throw new Error(`it is not JSON (${(cause as Error).message}).`, { cause })
  }
  return fromLogFile(json, 'imported')
}
