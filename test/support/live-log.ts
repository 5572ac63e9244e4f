import { createGuard } from 'storeguard'
import { askFrames } from '../../src/devtools/ask-frames.ts'
import { Connection } from '../../src/devtools/panel/model/connection.ts'
import { LiveLog } from '../../src/devtools/panel/model/live-log.ts'

/** Starts the hook anew, as a page load does. */
export function loadPage() {
  delete globalThis.__STOREGUARD__
  return createGuard({ log: false })
}

/** A panel's log on this process's hook. `tamper` may change the replies on their way. */
export function connectLog({ tamper = (replies) => replies, preserves } = {}) {
  const send = async (request) => tamper(askFrames(globalThis, 1, request))
  return new LiveLog(new Connection({ send }), preserves)
}

/** The rows, with their schemas, that `misuse(guard)` causes. */
export async function rowsAfter(misuse) {
  misuse(loadPage())
  const log = connectLog()
  await log.refresh()
  await log.loadSchemas(log.rows.value)
  return log.rows.value
}
