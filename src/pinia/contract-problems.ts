import { assertMode } from '../guard/modes.js'
import { assertKeys } from '../guard/assert-keys.js'
import { isEvidentType, toSignature } from '../guard/signature.js'
import { isRecord } from '../schema/kinds.js'
import { messageOf } from '../schema/schema-error.js'
import { didYouMean } from '../schema/spelling.js'
import type { Section } from './contract.js'

export function isTrack(track: unknown): track is number {
  return typeof track === 'number' && track >= 0
}

export function assertTrack(track: unknown): void {
  if (track === undefined || isTrack(track)) return
  throw new TypeError('"track" must be a number from 0, or Infinity: how many objects are watched.')
}

function thrownBy(check: () => unknown): string[] {
  try {
    check()
    return []
  } catch (thrown) {
    return [messageOf(thrown)]
  }
}

export function isSignature(contract: unknown): boolean {
  return !thrownBy(() => toSignature(contract, '')).length
}

function inSection(types: unknown, id: string, [option, kind, names]: Section): string[] {
  if (types === undefined || (kind === 'state' && isEvidentType(types))) return []
  if (!isRecord(types)) return [`guard.${option} must be an object with a type per name.`]
  return Object.entries(types).flatMap(([name, type]) => {
    if (names.includes(name))
      return kind === 'action' ? thrownBy(() => toSignature(type, `${id}.${name}`)) : []
    const wholeSchema = kind === 'state' && /^(type|object|properties|\$ref)$/.test(name)
    const advice = wholeSchema
      ? ' For one schema over the whole state, write state: _t(schema).'
      : didYouMean(name, names)
    return `guard.${option} names ${JSON.stringify(name)}, which the store does not have.${advice}`
  })
}

/** What is wrong with a store's `guard` option. */
export function findProblems(option: unknown, id: string, sections: Section[]): string[] {
  if (option === undefined || option === false) return []
  if (!isRecord(option))
    return ['The guard option must be an object such as { state, getters, actions }, or false.']
  const keys = ['state', 'getters', 'actions', 'mode', 'track']
  return [
    ...thrownBy(() => assertKeys(option, keys, 'the guard option')),
    ...sections.flatMap((section) => inSection(option[section[0]], id, section)),
    ...thrownBy(() => assertTrack(option.track)),
    ...thrownBy(() => option.mode === undefined || assertMode(option.mode)),
  ]
}
