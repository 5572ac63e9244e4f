import { FIXES_PATH, type FixRequest } from '../fix-protocol.js'
import type { Download } from '../protocol.js'
import { postJson, progressOf } from './downloads.js'
import { devServer } from './hook.js'

/** Passes a request of the panel on to the dev server, which takes none but from its own page. */
export function requestFix(request: FixRequest, ticket: string): Download {
  const server = devServer()
  if (!server) throw new Error('No dev server serves this page.')
  return progressOf(ticket, () => postJson(server.base + FIXES_PATH, JSON.stringify(request)))
}
