// A string, a number, `null` and `undefined` have no identity. They are known by when they turn up.
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { isPlainObject } from '../../schema/reactive.js'
import type { Delivery } from '../delivery.js'
import type { EnvelopePart } from '../envelope.js'
import { isTelling } from '../origins/by-contents.js'
import { later } from '../patches/patch.js'
import type { Source } from '../source.js'
import type { Payload } from './payload.js'

/** A loop over storage may read thousands in one task. The latest are the ones about to be used. */
const MAX_STORED = 100
const MAX_ENVELOPE_MEMBERS = 60

interface Handed {
  payload: Payload
  /** Absent if the app was given only the parsed body. */
  text?: string
  /** Once the body has been parsed to an object. */
  parts?: EnvelopePart[]
  /** The paths of the primitives in its envelope, made on first use. */
  members?: Map<unknown, Key[][]>
}

/** Whether the app would make this value of a lone text: as it is, by `JSON.parse` or by `Number`. */
export function isLoneValue({ lone }: Payload, value: unknown): boolean {
  return lone !== undefined && value !== undefined && (value === lone.text || value === lone.value)
}

function isWholeBody({ payload, text }: Handed, value: unknown): boolean {
  if (isLoneValue(payload, value) || (text !== undefined && value === text)) return true
  // Clients make `undefined`, `null` or `''` of an empty body.
  return payload.format === 'empty' && payload.source.kind === 'request' && (value ?? '') === ''
}

function membersOf(parts: EnvelopePart[]): Map<unknown, Key[][]> {
  const members = new Map<unknown, Key[][]>()
  for (const { object, path } of parts) {
    if (path.length > 1 || typeof path[0] === 'number' || !isPlainObject(object)) continue
    for (const key of Object.keys(object).slice(0, MAX_ENVELOPE_MEMBERS)) {
      const member: unknown = Object.getOwnPropertyDescriptor(object, key)?.value
      if (!isObjectLike(member))
        members.set(member, [...(members.get(member) ?? []), [...path, key]])
    }
  }
  return members
}

/** What the app has been handed in the task that is running. */
export class FreshPayloads {
  private handed: Handed[] = []

  /**
   * A timer ends the task, and may be late. But each reply and message arrives in a task of its own,
   * so it also ends the one before.
   */
  add(payload: Payload, text?: string): void {
    if (!this.handed.length) later(() => this.clear())
    if (payload.source.kind !== 'storage') this.handed = []
    else if (this.handed.length > MAX_STORED) this.handed.splice(1, 1)
    this.handed.push({ payload, text })
  }

  noteParsed(payload: Payload, parts: EnvelopePart[]): void {
    const handed = this.handed.find((each) => each.payload === payload)
    if (handed && parts.length) Object.assign(handed, { parts, members: undefined })
  }

  has(payload: Payload): boolean {
    return this.handed.some((each) => each.payload === payload)
  }

  /** The payload of an earlier read of this very text, in this task. */
  repeatOf({ label }: Source, text: string): Payload | undefined {
    return this.handed.find((each) => each.text === text && each.payload.source.label === label)
      ?.payload
  }

  clear(): void {
    this.handed = []
  }

  /** The one payload that is this value as a whole. */
  withBody(value: unknown): Payload | undefined {
    const found = this.handed.filter((each) => isWholeBody(each, value))
    return found.length === 1 ? found[0]!.payload : undefined
  }

  deliveryOf(value: unknown): Delivery | undefined {
    if (!this.handed.length) return undefined
    const whole = this.withBody(value)
    if (whole) return whole.deliver(value === undefined ? 'timing' : 'contents', { path: [] })
    return value === undefined ? this.absentMember() : this.member(value)
  }

  /** Any key can be read from an object or a page of HTML, and give `undefined`. */
  private absentMember(): Delivery | undefined {
    const found = this.handed.filter(
      ({ payload, parts }) => parts ?? payload.source.kind === 'request',
    )
    return found.length === 1 ? found[0]!.payload.deliver('timing', { path: [] }) : undefined
  }

  private member(value: unknown): Delivery | undefined {
    let found: Handed | undefined
    for (const handed of this.handed) {
      if (!handed.parts) continue
      handed.members ??= membersOf(handed.parts)
      if (!handed.members.has(value)) continue
      if (found) return undefined
      found = handed
    }
    const paths = found?.members?.get(value)
    if (!found || !paths) return undefined
    const path = paths.length === 1 ? paths[0] : undefined
    return found.payload.deliver(isTelling(value) ? 'contents' : 'timing', { path })
  }
}
