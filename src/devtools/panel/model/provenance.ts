// Where a bad value came from and where its type is declared, in words.
import type { Origin } from '../../../report/origin.js'
import type { Frame } from '../../../report/violation.js'

const BODIES = new Map([
  ['html', 'an HTML page'],
  ['text', 'text that is no JSON'],
  ['empty', 'no body'],
])

/** `GET /api/ships (200)`, and what it sent if that was no JSON. */
export function showSource({ label, status, body }: Origin): string {
  const sent = BODIES.get(body ?? '')
  return (
    (status === undefined ? label : `${label} (${status})`) + (sent ? `, which sent ${sent}` : '')
  )
}

/** Where in the received data the value is: `data[1].heading`. Empty if it is all of it. */
export function showOriginPath({ path = [] }: Origin): string {
  const keys = path.map((key) =>
    typeof key === 'string' && /^[\p{L}_$][\p{L}\d_$]*$/u.test(key)
      ? `.${key}`
      : `[${JSON.stringify(key)}]`,
  )
  return keys.join('').replace(/^\./, '')
}

/** An origin that was matched by the value's contents is a guess, and must read as one. */
export function fromWords({ certain }: Origin): string {
  return certain ? 'From' : 'Probably from'
}

/** `src/types.ts:4`. */
export function showDeclaration({ file, line }: Frame): string {
  return `${file}:${line}`
}
