import { isRef, isShallow, reactive, toRaw } from 'vue'
import { memberKey } from '../../schema/engine/runtime.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { peekRef } from '../../schema/reactive.js'

/** A shallow copy of a container. An array's is an array, which is much faster to compare. */
export interface Members {
  values: unknown[] | Map<Key, unknown>
  /** Keys whose value can change unseen: behind a shallow ref or a getter. */
  opaque?: Key[]
}

export function isCollection(raw: unknown): raw is Map<unknown, unknown> | Set<unknown> {
  return raw instanceof Map || raw instanceof Set
}

/** Whether the watcher can look inside a value, need not, or cannot. */
export function natureOf(value: unknown): 'container' | 'leaf' | 'opaque' {
  if (!isObjectLike(value)) return 'leaf'
  const raw = toRaw(value)
  if (raw.__v_skip || isShallow(value) || isRef(raw) || ('_p' in raw && '$id' in raw))
    return 'opaque'
  // As in Vue, frozen objects and those with a tag of their own, such as a Date, have no members.
  const proxied = /^\[object (Object|Array|Map|Set)\]$/.test(Object.prototype.toString.call(raw))
  return proxied && Object.isExtensible(raw) ? 'container' : 'leaf'
}

/** Reads the members without running the user's getters. `only` limits an object's keys. */
export function readMembers(raw: object, only?: Set<Key>): Members {
  if (Array.isArray(raw)) return { values: [...(raw as unknown[])] }
  const values = new Map<Key, unknown>()
  const members: Members = { values }
  if (isCollection(raw)) {
    for (const [key, value] of raw.entries()) values.set(memberKey(raw, key, values.size), value)
    return members
  }
  for (const key of Object.keys(raw)) {
    if (only && !only.has(key)) continue
    const { value, get } = Object.getOwnPropertyDescriptor(raw, key) as {
      value?: unknown
      get?: unknown
    }
    const ref = isRef(toRaw(value)) ? toRaw(value) : undefined
    if (get || isShallow(ref)) (members.opaque ??= []).push(key)
    values.set(key, ref ? peekRef(ref) : value)
  }
  return members
}

export function valueAt({ values }: Members, key: Key): unknown {
  return Array.isArray(values) ? values[key as number] : values.get(key)
}

export function changedKeys({ values: before }: Members, { values: after }: Members): Key[] {
  const keys: Key[] = []
  if (Array.isArray(before)) {
    const now = after as unknown[]
    const common = Math.min(before.length, now.length)
    for (let i = 0; i < common; i++) if (!Object.is(before[i], now[i])) keys.push(i)
    for (let i = common; i < before.length || i < now.length; i++) keys.push(i)
  } else {
    const now = after as Map<Key, unknown>
    for (const [key, value] of now)
      if (!before.has(key) || !Object.is(before.get(key), value)) keys.push(key)
    for (const key of before.keys()) if (!now.has(key)) keys.push(key)
  }
  return keys
}

/** Subscribes the running effect to the container's own members, and to nothing below them. */
export function subscribe(raw: object, only?: Set<Key>): void {
  const proxy = reactive(raw)
  // Asking for an iterator is one dependency on all members, and `in` makes no proxy of the value.
  if (Array.isArray(raw) || isCollection(raw)) return void (proxy as unknown[]).values()
  for (const key of Reflect.ownKeys(proxy)) {
    if (typeof key !== 'string' || (only && !only.has(key))) continue
    Reflect.has(proxy, key)
    const value: unknown = toRaw(Object.getOwnPropertyDescriptor(raw, key)!.value)
    if (isRef(value)) void value.value
  }
}
