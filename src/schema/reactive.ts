import { isObjectLike } from './kinds.js'

// Reading a Vue proxy or ref inside an effect subscribes that effect. The core cannot import Vue,
// so it recognises both by Vue's own flags and reads the data behind them.

interface Flags {
  __v_raw?: object
  __v_isRef?: boolean
}

interface RefLike {
  value: unknown
  _rawValue?: unknown
  _object?: object
  _key?: string
  dep?: { track?: () => void }
}

export const tracking = {
  /**
   * Runs code that may read reactive state by itself, such as a getter or a listener. The Pinia
   * plugin replaces it with one that hides those reads from the running effect.
   */
  pause: <T>(run: () => T): T => run(),
}

export function toRaw<T>(value: T): T {
  const raw = isObjectLike(value) && (value as Flags).__v_raw
  return raw ? toRaw(raw as T) : value
}

export function isRef(value: unknown): boolean {
  return isObjectLike(value) && (value as Flags).__v_isRef === true
}

export function peekRef(target: unknown): unknown {
  const ref = target as RefLike
  if ('_rawValue' in ref) return ref._rawValue
  if (ref._object) return readMember(toRaw(ref._object), ref._key!)
  // A computed must run to be current. Shadowing `track` keeps its reader from subscribing.
  const { dep } = ref
  if (dep) dep.track = () => {}
  try {
    return toRaw(tracking.pause(() => ref.value))
  } finally {
    delete dep?.track
  }
}

/** A member of a raw object or array as its proxy would give it, raw in turn. */
export function readMember(container: object, key: string | number): unknown {
  const member = toRaw((container as Record<string, unknown>)[key])
  return isRef(member) && !Array.isArray(container) ? peekRef(member) : member
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isObjectLike(value)) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/**
 * The value as it reads, with no proxy in its plain objects, arrays, Maps and Sets: for validators
 * that we do not compile. Only containers that held a proxy or a ref are rebuilt.
 */
export function withoutProxies(
  value: unknown,
  reactive = false,
  seen = new Map<object, unknown>(),
): unknown {
  if (!isObjectLike(value)) return value
  const raw: object = toRaw(value)
  const inside = reactive || raw !== value
  if (seen.has(raw)) return seen.get(raw)
  seen.set(raw, raw)

  let changed = false
  const visit = (member: unknown, unwrapRef?: boolean): unknown => {
    const bare = toRaw(member)
    const next = withoutProxies(unwrapRef && isRef(bare) ? peekRef(bare) : member, inside, seen)
    changed ||= !Object.is(next, member)
    return next
  }
  let rebuild: (() => unknown) | undefined
  if (Array.isArray(raw) || raw instanceof Set) {
    const members = Array.from(raw, (member) => visit(member))
    rebuild = () => (raw instanceof Set ? new Set(members) : members)
  } else if (raw instanceof Map || isPlainObject(raw)) {
    const isMap = raw instanceof Map
    const entries = (isMap ? [...raw] : Object.entries(raw)).map(
      ([key, member]) => [key, visit(member, inside && !isMap)] as [string, unknown],
    )
    rebuild = () => (isMap ? new Map(entries) : Object.fromEntries(entries))
  }
  const result = changed ? rebuild!() : raw
  seen.set(raw, result)
  return result
}
