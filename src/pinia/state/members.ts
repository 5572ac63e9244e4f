import { isRef, isShallow, reactive, toRaw, unref } from 'vue'
import { keyedMembers } from '../../validate/runtime.js'
import { isObjectLike, tagOf } from '../../schema/kinds.js'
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

/** Whether the value can change in ways that the watcher must not look into. */
export function isOpaque(value: unknown): boolean {
  const raw = toRaw(value)
  return (
    isObjectLike(raw) &&
    Boolean(raw.__v_skip || isShallow(value) || isRef(raw) || ('_p' in raw && '$id' in raw))
  )
}

/** As in Vue, frozen objects and those with a tag of their own, such as a Date, have no members. */
export function isContainer(raw: unknown): raw is object {
  return Object.isExtensible(raw) && /^(Object|Array|Map|Set)$/.test(tagOf(raw))
}

/** Reads the members without running the user's getters. `only` limits an object's keys. */
export function readMembers(raw: object, only?: Set<Key>): Members {
  if (Array.isArray(raw)) return { values: [...(raw as unknown[])] }
  if (isCollection(raw)) return { values: keyedMembers(raw) }
  const values = new Map<Key, unknown>()
  const members: Members = { values }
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
    const longest = Math.max(before.length, now.length)
    for (let i = 0; i < longest; i++) if (i >= common || !Object.is(before[i], now[i])) keys.push(i)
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
    // Not `void ref.value`, which a minifier may drop.
    unref(toRaw(Object.getOwnPropertyDescriptor(raw, key)!.value))
  }
}
