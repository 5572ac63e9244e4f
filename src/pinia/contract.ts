import type { PiniaPluginContext } from 'pinia'
import { isRef, toRaw } from 'vue'
import { coreOf } from '../guard/core.js'
import type { MemberCoverage } from '../guard/coverage.js'
import { _t } from '../guard/guard.js'
import { labelOf } from '../guard/label.js'
import { assertMode } from '../guard/modes.js'
import { assertKeys, isEvidentType, showSignature, toSignature } from '../guard/signature.js'
import type { Signature } from '../guard/types.js'
import type { Mode } from '../report/violation.js'
import { isRecord } from '../schema/kinds.js'
import { messageOf } from '../schema/schema-error.js'
import { didYouMean } from '../schema/spelling.js'
import { inferMember } from './inferred.js'
import type { GuardPluginOptions } from './options.js'

export type StoreContext = Pick<PiniaPluginContext, 'store' | 'options'>

/** One action, getter or state key, with its type if it has one. */
export interface Member {
  coverage: MemberCoverage
  type?: unknown
  signature?: Signature
}

/** A store's `guard` option, checked against the store and merged with its inferred types and the plugin's `stores`. */
export interface StoreContract {
  members: Member[]
  mode?: Mode
  track: number
  /** What is wrong with the option. The rest of it still applies. */
  problems: string[]
}

const DEFAULT_TRACK = 5000
const SECTIONS = { action: 'actions', state: 'state', getter: 'getters' } as const

export function assertTrack(track: unknown): void {
  if (track === undefined || (typeof track === 'number' && track >= 0)) return
  throw new TypeError('"track" must be a number from 0, or Infinity: how many objects are watched.')
}

function memberNames({ store, options }: StoreContext): Record<MemberCoverage['kind'], string[]> {
  const raw = toRaw(store) as unknown as Record<string, unknown>
  const state = Object.keys(toRaw(store.$state) ?? {})
  const isComputed = (value: unknown): boolean => isRef(value) && 'effect' in value
  return {
    action: Object.keys(options.actions ?? {}),
    state,
    getter: Object.keys(raw).filter((key) => isComputed(raw[key]) && !state.includes(key)),
  }
}

export function readContract(
  id: string,
  context: StoreContext,
  plugin: GuardPluginOptions,
): StoreContract {
  const contract: StoreContract = {
    members: [],
    track: plugin.track ?? DEFAULT_TRACK,
    problems: [],
  }
  const attempt = (read: () => void): void => {
    try {
      read()
    } catch (thrown) {
      contract.problems.push(messageOf(thrown))
    }
  }
  const names = memberNames(context)
  const members = new Map<string, Member>()
  const memberAt = (kind: MemberCoverage['kind'], name: string): Member => {
    const member = { coverage: { kind, name, checks: 0, violations: 0, ms: 0 } }
    members.set(`${kind} ${name}`, member)
    return member
  }
  const kinds = Object.keys(SECTIONS) as MemberCoverage['kind'][]
  for (const kind of kinds) for (const name of names[kind]) memberAt(kind, name)

  function setType(kind: MemberCoverage['kind'], name: string, type: unknown): void {
    const signature = kind === 'action' ? toSignature(type, `${id}.${name}`) : undefined
    const member = Object.assign(memberAt(kind, name), { type, signature })
    member.coverage.type = signature ? showSignature(signature) : labelOf(type)
  }

  function readSection(kind: MemberCoverage['kind'], section: unknown): void {
    if (section === undefined) return
    if (kind === 'state' && isEvidentType(section)) {
      for (const name of names.state) members.delete(`state ${name}`)
      return setType(kind, '', section)
    }
    if (!isRecord(section))
      throw new TypeError(`guard.${SECTIONS[kind]} must be an object with a type per name.`)
    for (const [name, type] of Object.entries(section)) {
      if (names[kind].includes(name)) attempt(() => setType(kind, name, type))
      else {
        const wholeSchema = kind === 'state' && /^(type|object|properties|\$ref)$/.test(name)
        const advice = wholeSchema
          ? ' For one schema over the whole state, write state: _t(schema).'
          : didYouMean(name, names[kind])
        contract.problems.push(
          `guard.${SECTIONS[kind]} names ${JSON.stringify(name)}, which the store does not have.${advice}`,
        )
      }
    }
  }

  const assigned = plugin.stores && Object.hasOwn(plugin.stores, id) ? plugin.stores[id] : undefined
  const written: unknown = context.options.guard
  const layers = (assigned ?? written) === false ? [] : [written, assigned]
  if (layers.length && written !== false) {
    const core = coreOf(plugin.guard ?? _t)
    for (const member of members.values())
      Object.assign(member, inferMember(core, context.options, member.coverage))
  }
  for (const layer of layers) {
    if (layer === undefined || layer === false) continue
    if (!isRecord(layer)) {
      contract.problems.push(
        'The guard option must be an object such as { state, getters, actions }, or false.',
      )
      continue
    }
    attempt(() =>
      assertKeys(layer, ['state', 'getters', 'actions', 'mode', 'track'], 'the guard option'),
    )
    for (const kind of kinds) attempt(() => readSection(kind, layer[SECTIONS[kind]]))
    attempt(() => {
      assertTrack(layer.track)
      contract.track = (layer.track as number | undefined) ?? contract.track
    })
    attempt(() => {
      if (layer.mode === undefined) return
      assertMode(layer.mode)
      contract.mode = layer.mode
    })
  }
  contract.members = [...members.values()]
  return contract
}
