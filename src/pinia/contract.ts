import type { PiniaPluginContext, Store } from 'pinia'
import { isRef, toRaw } from 'vue'
import type { GuardContext } from '../guard/context.js'
import type { MemberCoverage } from '../guard/coverage.js'
import { labelOf } from '../guard/label.js'
import { isMode } from '../guard/modes.js'
import { isEvidentType, showSignature, toSignature } from '../guard/signature.js'
import type { Signature } from '../guard/types.js'
import type { InferredFile } from '../inferred/app-types.js'
import type { Mode } from '../report/violation.js'
import { isRecord } from '../schema/kinds.js'
import { findProblems, isSignature, isTrack, type MemberNames } from './contract-problems.js'
import { inferMember, optionalStateKeys } from './inferred/members.js'
import { privateStateOf, type PrivateState } from './inferred/private-state.js'
import type { GuardPluginOptions } from './options.js'

/** What the app wrote for one store. A hot update brings a new one. */
export interface StoreDefinition {
  options: PiniaPluginContext['options']
  /** The refs and reactive objects that a setup store does not return. */
  unreturned: PrivateState[]
}

/** One action, getter or state key. If it is guarded it has a `signature`, or else the key `type`. */
export interface Member {
  kind: MemberCoverage['kind']
  /** Empty for a type that covers the whole state. */
  name: string
  type?: unknown
  signature?: Signature
  /** The names of an inferred signature's parameters. */
  parameters?: string[]
  /** The file that its type is inferred from, if it is. */
  file?: InferredFile
  /** For an inferred action, the signature as it is after any edits. */
  currentSignature?(): Pick<Member, 'signature' | 'parameters'>
  /** State that a setup store does not return. */
  isPrivate?: boolean
  /** The ref or reactive object that holds private state. */
  source?: object
  coverage: MemberCoverage
}

/** All that a store is held to: its inferred types, under its `guard` option, under the plugin's `stores`. */
export interface StoreContract {
  members: Member[]
  /** The keys that `$state` has or may get. */
  stateKeys: string[]
  /** Those of them that are set to `false`, and so are left out of a type for the whole state too. */
  keysTurnedOff: string[]
  mode?: Mode
  track: number
  /** What is wrong with the option. The rest of it still applies. */
  problems: string[]
}

interface ContractSources {
  store: Store
  definition: StoreDefinition
  plugin: GuardPluginOptions
}

const DEFAULT_TRACK = 5000

function createMember(kind: Member['kind'], name: string): Member {
  return { kind, name, coverage: { kind, name, checks: 0, violations: 0, ms: 0 } }
}

function setType(member: Member, type: unknown): void {
  if (member.kind !== 'action') {
    member.type = type
    member.coverage.type = labelOf(type)
  } else if (isSignature(type)) {
    member.signature = toSignature(type, member.name)
    member.coverage.type = showSignature(member.signature)
  }
}

function namesOf(
  store: Store,
  { options }: StoreDefinition,
  privateState: PrivateState[],
): MemberNames {
  const rawStore = toRaw(store) as unknown as Record<string, unknown>
  const state = [
    ...new Set([...Object.keys(toRaw(store.$state) ?? {}), ...optionalStateKeys(options)]),
  ]
  const isComputed = (value: unknown): boolean => isRef(value) && 'effect' in value
  return {
    actions: Object.keys(options.actions ?? {}),
    state,
    getters: Object.keys(rawStore).filter(
      (key) => isComputed(rawStore[key]) && !state.includes(key),
    ),
    privateState: privateState.filter(({ source }) => source).map(({ name }) => name),
    plainVariables: privateState.filter(({ source }) => !source).map(({ name }) => name),
  }
}

/** The last of a section's layers that names the member. */
function layerNaming(name: string, layers: unknown[]): Record<string, unknown> | undefined {
  return layers
    .filter(isRecord)
    .findLast((layer) => !isEvidentType(layer) && Object.hasOwn(layer, name))
}

export function readContract(
  context: GuardContext,
  { store, definition, plugin: { stores = {}, track = DEFAULT_TRACK } }: ContractSources,
): StoreContract {
  const id = store.$id
  const fromStore: unknown = definition.options.guard
  const fromPlugin: unknown = Object.hasOwn(stores, id) ? stores[id] : undefined
  const isOff = (fromPlugin ?? fromStore) === false
  const given = isOff ? [] : [fromStore, fromPlugin]
  const layers = given.filter(isRecord)
  const kept = privateStateOf(definition.options, definition.unreturned)
  const names = namesOf(store, definition, kept)
  const section = (key: string): unknown[] => layers.map((layer) => layer[key])

  /** Gives the member the type that an option names for it, or else its inferred one. */
  function typed(member: Member, typesByName: unknown[]): Member {
    const layer = layerNaming(member.name, typesByName)
    if (!layer && !isOff && fromStore !== false) inferMember(context, definition.options, member)
    if (layer && layer[member.name] !== false) setType(member, layer[member.name])
    return member
  }

  // A type for the whole state replaces the types per key that lie under it, but not those above.
  const wholeIndex = section('state').findLastIndex(isEvidentType)
  const typesByKey = section('state').slice(wholeIndex + 1)
  const state = names.state
    .filter((name) => wholeIndex < 0 || layerNaming(name, typesByKey))
    .map((name) => typed(createMember('state', name), typesByKey))
  if (wholeIndex >= 0) {
    const whole = createMember('state', '')
    setType(whole, section('state')[wholeIndex])
    state.unshift(whole)
  }
  const privateState = kept.map(({ name, source }) => {
    const member = { ...createMember('state', name), isPrivate: true, source }
    member.coverage.isPrivate = true
    return source ? typed(member, section('state')) : member
  })

  return {
    members: [
      ...names.actions.map((name) => typed(createMember('action', name), section('actions'))),
      ...state,
      ...privateState,
      ...names.getters.map((name) => typed(createMember('getter', name), section('getters'))),
    ],
    stateKeys: names.state,
    keysTurnedOff: names.state.filter((key) => layerNaming(key, typesByKey)?.[key] === false),
    mode: section('mode').findLast(isMode),
    track: section('track').findLast(isTrack) ?? track,
    problems: given.flatMap((option) => findProblems(option, id, names)),
  }
}
