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

  let result: unknown = raw
  const isMap = raw instanceof Map
  if (isMap || raw instanceof Set || Array.isArray(raw)) {
    const members: unknown[] = [...raw.values()]
    const bare = members.map((member) => withoutProxies(member, inside, seen))
    if (bare.some((member, index) => !Object.is(member, members[index]))) {
      result = isMap
        ? new Map([...raw.keys()].map((key, index) => [key, bare[index]]))
        : Array.isArray(raw)
          ? bare
          : new Set(bare)
    }
  } else if (isPlainObject(raw)) {
    let copy: PropertyDescriptorMap | undefined
    for (const key of Object.keys(raw)) {
      // Getters are left for the validator to run, if it wants to.
      const member: unknown = Object.getOwnPropertyDescriptor(raw, key)!.value
      if (!isObjectLike(member)) continue
      const bare = withoutProxies(
        inside && isRef(toRaw(member)) ? peekRef(toRaw(member)) : member,
        inside,
        seen,
      )
      if (bare !== member) (copy ??= Object.getOwnPropertyDescriptors(raw))[key]!.value = bare
    }
    if (copy) result = Object.defineProperties({}, copy)
  }
  seen.set(raw, result)
  return result
}
