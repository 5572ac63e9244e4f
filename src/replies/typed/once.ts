// One reply may pass many taps. It is checked once against each type, and each fault is reported once.
import type { RawIssue } from '../../explain/raw-issues.js'
import type { InferredReply } from '../../inferred/messages.js'
import { configRevision } from '../../schema/globals.js'
import { isObjectLike } from '../../schema/kinds.js'
import { toRaw } from '../../schema/reactive.js'
import type { Delivery } from '../delivery.js'

/** What is known of one object. It holds until a type or a mode changes. */
type Notes = WeakMap<object, { revision: number; keys: Set<string> }>

/** By received object, the types that it has been checked against. */
const checkedTypes: Notes = /* @__PURE__ */ new WeakMap()
/** By payload, its faults that have been reported. */
const reportedFaults: Notes = /* @__PURE__ */ new WeakMap()

function keysOf(notes: Notes, object: object): Set<string> {
  const revision = configRevision.current
  if (notes.get(object)?.revision !== revision) notes.set(object, { revision, keys: new Set() })
  return notes.get(object)!.keys
}

export function noteChecked(body: unknown, { schemaHash = '' }: InferredReply): void {
  if (isObjectLike(body)) keysOf(checkedTypes, toRaw(body)).add(schemaHash)
}

export function isChecked(body: unknown, { schemaHash = '' }: InferredReply): boolean {
  const notes = isObjectLike(body) ? checkedTypes.get(toRaw(body)) : undefined
  return notes?.revision === configRevision.current && notes.keys.has(schemaHash)
}

/** Without the rest of the path, since one tap sees a whole list, and the next a row of it. */
function faultOf({ path, error }: RawIssue): string {
  const { data } = error
  const isMissing = error.keyword === 'required' || data === undefined
  const value = isMissing ? '' : isObjectLike(data) ? 'object' : `${typeof data} ${String(data)}`
  const key = path.findLast((each) => typeof each === 'string')
  return `${key ?? ''}\0${value}`
}

export function unreported(delivery: Delivery | undefined, issues: RawIssue[]): RawIssue[] {
  const known = delivery && keysOf(reportedFaults, delivery.payload)
  return known?.size ? issues.filter((issue) => !known.has(faultOf(issue))) : issues
}

export function noteReported(delivery: Delivery | undefined, issues: RawIssue[]): void {
  const known = delivery && keysOf(reportedFaults, delivery.payload)
  if (known) for (const issue of issues) known.add(faultOf(issue))
}
