// Finds what is wrong with a store's `guard` option. A mistake in it must not stop the store.
import { assertKeys } from '../guard/assert-keys.js'
import { assertMode } from '../guard/modes.js'
import { isEvidentType, toSignature } from '../guard/signature.js'
import { isRecord } from '../schema/kinds.js'
import { messageOf } from '../schema/schema-error.js'
import { didYouMean } from '../schema/spelling.js'

/** The names of a store's members. */
export interface MemberNames {
  actions: string[]
  state: string[]
  getters: string[]
  /** The refs and reactive objects that a setup store does not return. */
  privateState: string[]
  /** Its variables that are not reactive, and so cannot be watched. */
  plainVariables: string[]
}

const SECTIONS = ['actions', 'state', 'getters'] as const
type Section = (typeof SECTIONS)[number]

/** Keys that give away a schema written where a type per key is expected. */
const SCHEMA_KEYWORDS = ['type', 'object', 'properties', '$ref']

export function isTrack(track: unknown): track is number {
  return typeof track === 'number' && track >= 0
}

export function assertTrack(track: unknown): void {
  if (track === undefined || isTrack(track)) return
  throw new TypeError('"track" must be a number from 0, or Infinity: how many objects are watched.')
}

/** The message that `check` throws, as a list of one; or an empty list. */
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

function problemsInSection(
  types: unknown,
  { section, id, names }: { section: Section; id: string; names: MemberNames },
): string[] {
  const isState = section === 'state'
  if (types === undefined || (isState && isEvidentType(types))) return []
  if (!isRecord(types)) return [`guard.${section} must be an object with a type per name.`]
  const known = isState ? [...names.state, ...names.privateState] : names[section]

  return Object.entries(types).flatMap(([name, type]) => {
    const start = `guard.${section} names ${JSON.stringify(name)}`
    if (known.includes(name)) {
      const needsSignature = section === 'actions' && type !== false
      return needsSignature ? thrownBy(() => toSignature(type, `${id}.${name}`)) : []
    }
    if (isState && names.plainVariables.includes(name))
      return type === false ? [] : `${start}, which cannot be watched. Make it a ref.`
    const advice =
      isState && SCHEMA_KEYWORDS.includes(name)
        ? ' For one schema over the whole state, write state: _t(schema).'
        : didYouMean(name, known)
    return `${start}, which the store does not have.${advice}`
  })
}

export function findProblems(option: unknown, id: string, names: MemberNames): string[] {
  if (option === undefined || option === false) return []
  if (!isRecord(option))
    return ['The guard option must be an object such as { state, getters, actions }, or false.']
  const keys = ['state', 'getters', 'actions', 'mode', 'track']
  return [
    ...thrownBy(() => assertKeys(option, keys, 'the guard option')),
    ...SECTIONS.flatMap((section) => problemsInSection(option[section], { section, id, names })),
    ...thrownBy(() => assertTrack(option.track)),
    ...thrownBy(() => option.mode === undefined || assertMode(option.mode)),
  ]
}
