import { lazyRefs, tracking } from './globals.js'
import { isObjectLike } from './kinds.js'

// Reading a Vue proxy or ref inside an effect subscribes that effect. The core cannot import Vue,
// so it recognises both by Vue's own flags and reads the data behind them.

interface Flags {
  __v_raw?: object
  __v_isRef?: boolean
  __v_isReadonly?: boolean
}

interface RefLike {
  value: unknown
  _rawValue?: unknown
  /** What the latest read has given. */
  _value?: unknown
  _object?: object
  _key?: string
  dep?: { track?: () => void }
  /** Of a computed in Vue 3.6: runs it, and subscribes nobody to it. */
  update?(): void
}

export function toRaw<T>(value: T): T {
  const raw = isObjectLike(value) && (value as Flags).__v_raw
  // A client that is a Proxy may answer any key with another.
  return raw && typeof (value as Flags).__v_isReadonly === 'boolean' ? toRaw(raw as T) : value
}

export function isRef(value: unknown): boolean {
  return isObjectLike(value) && (value as Flags).__v_isRef === true
}

/** Vue 3.6 has no `track` to shadow, so a throwaway computed of the same class does the reading. */
function peekComputed(computed: RefLike): unknown {
  const Computed = computed.constructor as new (getter: () => void) => Required<RefLike>
  let value: unknown
  let isDone = false
  const reader = new Computed(() => {
    if (!isDone) value = computed.value
  })
  try {
    reader.update()
  } finally {
    // A run that reads nothing unsubscribes it.
    isDone = true
    reader.update()
  }
  return value
}

/**
 * Whether it is a ref that runs the app's code when it is read, and so may load something: a computed,
 * a `customRef`, or a `toRef` of a getter or of such a ref.
 */
export function isLazyRef(value: unknown): boolean {
  if (!isRef(value)) return false
  const ref = toRaw(value) as RefLike
  if ('_rawValue' in ref) return false
  if (!ref._object) return true
  let holder: object | null = toRaw(ref._object)
  while (holder && !Object.hasOwn(holder, ref._key!)) holder = Reflect.getPrototypeOf(holder)
  const property = holder && Object.getOwnPropertyDescriptor(holder, ref._key!)
  return Boolean(property?.get) || isLazyRef(property?.value)
}

/** If the member is a ref made by `toRef(object, key)`: the property that it stands for. */
export function propertyBehind(
  container: object,
  key: string | number,
): { container: object; key: string } | undefined {
  const member: unknown = Object.getOwnPropertyDescriptor(container, key)?.value
  const ref = isRef(member) ? (toRaw(member) as RefLike) : undefined
  return ref?._object && { container: toRaw(ref._object), key: ref._key! }
}

/** Stands for the value of a lazy ref that the app has not read. */
export const UNREAD = /* @__PURE__ */ Symbol('not read')

/** What a lazy ref gave the app last. Vue keeps `undefined` until then, so that counts as unread. */
export function lastRead(target: unknown): unknown {
  const { _value } = toRaw(target) as RefLike
  return _value === undefined ? UNREAD : _value
}

/** A ref's value, read without subscribing the active effect. */
export function peekRef(target: unknown): unknown {
  const ref = target as RefLike
  if ('_rawValue' in ref) return ref._rawValue
  if (lazyRefs.readInstead && isLazyRef(ref)) return toRaw(lazyRefs.readInstead(ref))
  // Made by `toRef(object, key)`.
  if (ref._object) return readMember(toRaw(ref._object), ref._key!)
  if (ref.update && ref.dep === target) return toRaw(peekComputed(ref))
  // A computed must run to be current. Shadowing `track` keeps its reader from subscribing.
  const { dep } = ref
  if (dep) dep.track = () => {}
  try {
    return toRaw(tracking.pause(() => ref.value))
  } finally {
    delete dep?.track
  }
}

/** Reads a member of a raw object or array. As in its proxy, a ref in an object is unwrapped. */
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
 * A copy of the value's plain objects, arrays, Maps and Sets as they read, with no proxy among
 * them. It is for validators that we do not compile, some of which sort or freeze what they are
 * given.
 */
export function plainCopy(
  value: unknown,
  { insideProxy }: { insideProxy: boolean },
  seen = new Map<object, unknown>(),
): unknown {
  if (!isObjectLike(value)) return value
  const raw: object = toRaw(value)
  const unwrapsRefs = insideProxy || raw !== value
  if (seen.has(raw)) return seen.get(raw)
  const prototype = Object.getPrototypeOf(raw) as object | null
  const copyOf = (member: unknown): unknown => plainCopy(member, { insideProxy: unwrapsRefs }, seen)
  // A copy is remembered before it is filled, so that a cycle finds it.
  const remember = <T>(copy: T): T => {
    seen.set(raw, copy)
    return copy
  }

  if (prototype === Array.prototype) {
    const copy = remember<unknown[]>([])
    for (const item of raw as unknown[]) copy.push(copyOf(item))
  } else if (prototype === Map.prototype) {
    const copy = remember(new Map())
    for (const [key, member] of raw as Map<unknown, unknown>) copy.set(key, copyOf(member))
  } else if (prototype === Set.prototype) {
    const copy = remember(new Set())
    for (const member of raw as Set<unknown>) copy.add(copyOf(member))
  } else if (isPlainObject(raw)) {
    const copy = remember(Object.create(prototype) as object)
    for (const key of Reflect.ownKeys(raw)) {
      // Getters are left for the validator to run, if it wants to.
      const property = Object.getOwnPropertyDescriptor(raw, key)!
      const member: unknown = toRaw(property.value)
      if (isObjectLike(member))
        property.value = copyOf(unwrapsRefs && isRef(member) ? peekRef(member) : property.value)
      Object.defineProperty(copy, key, property)
    }
  }
  return seen.get(raw) ?? raw
}
