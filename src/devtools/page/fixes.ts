import { primitiveAt } from '../../report/ignore/snapshot-value.js'
import type { LoggedViolation } from '../../report/log.js'
import { FIXES_PATH, type FixRequest, type FixTarget } from '../fix-protocol.js'
import type { Download } from '../protocol.js'
import { postJson, progressOf } from './downloads.js'
import { devServer } from './hook.js'

/** Each lie once, however many rows of a list tell it. */
export function fixTargetsOf({ violation, lies }: LoggedViolation): FixTarget[] {
  const targets = new Map<string, FixTarget>()
  for (const [index, { field, rule, path }] of violation.issues.entries()) {
    const { got, declaredAt } = lies[index] ?? {}
    if (!field || !got || !declaredAt) continue
    // From the snapshot, so that no secret is written into the source.
    const isListed = rule === 'enum' || rule === 'const'
    const literal = isListed ? (primitiveAt(violation.value, path) ?? undefined) : undefined
    targets.set(JSON.stringify([field, got, literal]), { field, declaredAt, got, literal })
  }
  return [...targets.values()]
}

/** Passes a request of the panel on to the dev server, which takes none but from its own page. */
export function requestFix(request: FixRequest, ticket: string): Download {
  const server = devServer()
  if (!server) throw new Error('No dev server serves this page.')
  return progressOf(ticket, () => postJson(server.base + FIXES_PATH, JSON.stringify(request)))
}
