// A container is an object, array, Map or Set. Its members are the values that it holds directly.
import { isShallow, reactive, unref } from 'vue'
import { isObjectLike, tagOf } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'
import { isLazyRef, isRef, lastRead, peekRef, toRaw } from '../../schema/reactive.js'
import { keyedMembers } from '../../validate/runtime.js'
import { subscribeToReads } from './lazy-refs.js'

/**
 * A shallow copy of a container. Vue tells an effect that something has changed, but not what, so we
 * compare the container with this copy to learn which keys were written.
 */
export interface Members {
  /** An array's copy is an array, which is much faster to compare than a Map. */
  values: unknown[] | Map<Key, unknown>
  /** Keys behind a shallow ref or a getter, whose value can change without Vue noticing. */
  opaqueKeys?: Key[]
}

export function isCollection(raw: unknown): raw is Map<unknown, unknown> | Set<unknown> {
  return raw instanceof Map || raw instanceof Set
}

/** Whether it knows its members by position, so that a member's key changes when others move. */
export function isList(container: object): boolean {
  return Array.isArray(container) || container instanceof Set
}

/** Whether we must not watch its inside: it is `markRaw`, shallow, a ref or another store. */
export function isOpaque(value: unknown): boolean {
  const raw = toRaw(value)
  if (!isObjectLike(raw)) return false
  const isStore = '_p' in raw && '$id' in raw
  return Boolean(raw.__v_skip) || isShallow(value) || isRef(raw) || isStore
}

/** As in Vue, frozen objects and those with a tag of their own, such as a Date, have no members. */
export function isContainer(raw: unknown): raw is object {
  return Object.isExtensible(raw) && /^(Object|Array|Map|Set)$/.test(tagOf(raw))
}

/** Copies the members without running the app's getters or lazy refs. `onlyKeys` limits those of an object. */
export function readMembers(raw: object, onlyKeys?: Set<Key>): Members {
  if (Array.isArray(raw)) return { values: [...(raw as unknown[])] }
  if (isCollection(raw)) return { values: keyedMembers(raw) }
  const values = new Map<Key, unknown>()
  const members: Members = { values }
  for (const key of Object.keys(raw)) {
    if (onlyKeys && !onlyKeys.has(key)) continue
    const property = Object.getOwnPropertyDescriptor(raw, key)
    const stored: unknown = toRaw(property?.value)
    const ref = isRef(stored) ? stored : undefined
    if (property?.get || isShallow(ref)) {
      members.opaqueKeys ??= []
      members.opaqueKeys.push(key)
    }
    if (isLazyRef(ref)) values.set(key, toRaw(lastRead(ref)))
    else values.set(key, ref ? peekRef(ref) : property?.value)
  }
  return members
}

export function valueAt({ values }: Members, key: Key): unknown {
  return Array.isArray(values) ? values[key as number] : values.get(key)
}

function changedIndexes(before: unknown[], after: unknown[]): Key[] {
  const indexes: Key[] = []
  const shortest = Math.min(before.length, after.length)
  const longest = Math.max(before.length, after.length)
  for (let index = 0; index < longest; index++) {
    if (index >= shortest || !Object.is(before[index], after[index])) indexes.push(index)
  }
  return indexes
}

/** The keys that were set, added or removed between two copies of one container. */
export function changedKeys({ values: before }: Members, { values: now }: Members): Key[] {
  if (Array.isArray(before)) return changedIndexes(before, now as unknown[])
  const after = now as Map<Key, unknown>
  const keys: Key[] = []
  for (const [key, value] of after) {
    if (!before.has(key) || !Object.is(before.get(key), value)) keys.push(key)
  }
  for (const key of before.keys()) {
    if (!after.has(key)) keys.push(key)
  }
  return keys
}

/** Subscribes the running effect to the container's own members, and to nothing below them. */
export function subscribe(raw: object, onlyKeys?: Set<Key>): void {
  const proxy = reactive(raw)
  if (Array.isArray(raw) || isCollection(raw)) {
    // To Vue, asking for an iterator is a single dependency on all members.
    const iterable = proxy as unknown[]
    iterable.values()
    return
  }
  for (const key of Reflect.ownKeys(proxy)) {
    if (typeof key !== 'string' || (onlyKeys && !onlyKeys.has(key))) continue
    // This subscribes as a read would, but runs no getter and makes no proxy of the value.
    Reflect.has(proxy, key)
    const stored: unknown = toRaw(Object.getOwnPropertyDescriptor(raw, key)?.value)
    if (isLazyRef(stored)) subscribeToReads(stored as object)
    // A ref has subscribers of its own. A bare `ref.value` could be dropped by a minifier.
    else if (isRef(stored)) unref(stored)
  }
}
