import type { PiniaPluginContext } from 'pinia'
import { isRef, toRaw } from 'vue'
import type { GuardContext } from '../guard/context.js'
import type { MemberCoverage } from '../guard/coverage.js'
import { labelOf } from '../guard/label.js'
import { isMode } from '../guard/modes.js'
import { isEvidentType, showSignature, toSignature } from '../guard/signature.js'
import type { Signature } from '../guard/types.js'
import type { Mode } from '../report/violation.js'
import { isRecord } from '../schema/kinds.js'
import { findProblems, isSignature, isTrack } from './contract-problems.js'
import { inferMember } from './inferred.js'
import type { GuardPluginOptions } from './options.js'

export type StoreContext = Pick<PiniaPluginContext, 'store' | 'options'>

/** One action, getter or state key. If it is guarded it has a `signature`, or else the key `type`. */
export interface Member {
  kind: MemberCoverage['kind']
  /** Empty for a type that covers the whole state. */
  name: string
  type?: unknown
  signature?: Signature
  /** Their names, for an inferred signature. */
  parameters?: string[]
  /** Present in a build that has the panel. */
  coverage?: MemberCoverage
}

/** A store's `guard` option, checked against the store and merged with its inferred types and the plugin's `stores`. */
export interface StoreContract {
  members: Member[]
  mode?: Mode
  track: number
  /** What is wrong with the option. The rest of it still applies. */
  problems?: string[]
}

/** A section of the `guard` option, and the store's members that it may name. */
export type Section = [option: string, kind: Member['kind'], names: string[]]

const DEFAULT_TRACK = 5000

function sectionsOf({ store, options }: StoreContext): Section[] {
  const raw = toRaw(store) as unknown as Record<string, unknown>
  const state = Object.keys(toRaw(store.$state) ?? {})
  const isGetter = (key: string): boolean =>
    isRef(raw[key]) && 'effect' in raw[key] && !state.includes(key)
  return [
    ['actions', 'action', Object.keys(options.actions ?? {})],
    ['state', 'state', state],
    ['getters', 'getter', Object.keys(raw).filter(isGetter)],
  ]
}

function memberOf(kind: Member['kind'], name: string): Member {
  return { kind, name, coverage: { kind, name, checks: 0, violations: 0, ms: 0 } }
}

function typed(member: Member, type: unknown): Member {
  if (member.kind !== 'action') member.type = type
  else if (!isSignature(type)) return member
  else member.signature = toSignature(type, member.name)
  member.coverage!.type = member.signature ? showSignature(member.signature) : labelOf(type)
  return member
}

export function readContract(
  core: GuardContext,
  context: StoreContext,
  { stores = {}, track = DEFAULT_TRACK }: GuardPluginOptions,
): StoreContract {
  const id = context.store.$id
  const written: unknown = context.options.guard
  const assigned: unknown = Object.hasOwn(stores, id) ? stores[id] : undefined
  const given = (assigned ?? written) === false ? [] : [written, assigned]
  const layers = given.filter(isRecord)
  const sections = sectionsOf(context)

  const members = sections.flatMap(([option, kind, names]) => {
    const values = layers.map((layer) => layer[option])
    const whole = kind === 'state' ? values.findLastIndex(isEvidentType) : -1
    const byName = values.slice(whole + 1).filter(isRecord)
    const named = names.flatMap((name) => {
      const member = memberOf(kind, name)
      const types = byName.findLast((each) => Object.hasOwn(each, name))
      if (types) return typed(member, types[name])
      if (whole >= 0) return []
      if (given.length && written !== false) inferMember(core, context.options, member)
      return member
    })
    return whole < 0 ? named : [typed(memberOf(kind, ''), values[whole]), ...named]
  })
  return {
    members,
    mode: layers.map((layer) => layer.mode).findLast(isMode),
    track: layers.map((layer) => layer.track).findLast(isTrack) ?? track,
    problems: given.flatMap((layer) => findProblems(layer, id, sections)),
  }
}
