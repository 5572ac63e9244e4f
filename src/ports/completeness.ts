// Ports refuse an incomplete adapter in every build, so this needs nothing of the guard.
import { closest } from '../schema/spelling.js'

/** Reports a broken contract, and gives the error to throw. Its stack starts above `boundary`. */
export type Refuse = (
  subject: string,
  message: string,
  boundary: (...args: never[]) => unknown,
) => Error

/** The object and its prototypes, short of those that every object or function has. */
function holders(object: unknown): object[] {
  const isBuiltIn =
    Object(object) !== object || object === Object.prototype || object === Function.prototype
  return isBuiltIn ? [] : [object as object, ...holders(Object.getPrototypeOf(object))]
}

function hasMethod(object: unknown, name: string): boolean {
  try {
    const member = (object as Record<string, unknown> | undefined)?.[name]
    const builtIns = [Object.prototype, Function.prototype]
    return (
      typeof member === 'function' &&
      builtIns.every((each) => member !== Object.getOwnPropertyDescriptor(each, name)?.value)
    )
  } catch {
    // A getter, read on a prototype that lacks the instance's fields.
    return true
  }
}

/** What keeps the adapter from having all `methods`, if anything. A class passes only with `allowClass`. */
export function findIncompleteness(
  methods: readonly string[],
  adapter: unknown,
  { allowClass = false } = {},
): string | undefined {
  if (Object(adapter) !== adapter)
    return `expected an adapter, got ${adapter === null ? 'null' : typeof adapter}`
  const prototype: unknown = typeof adapter === 'function' ? adapter.prototype : undefined
  const lacks = (object: unknown): string[] => methods.filter((name) => !hasMethod(object, name))
  const own = lacks(adapter)
  const onPrototype = lacks(prototype)
  const isClass = onPrototype.length < own.length
  if (isClass && !allowClass) return 'expected an adapter, got its class. Pass an instance'
  const missing = isClass ? onPrototype : own
  if (!missing.length) return undefined
  if (adapter instanceof Promise) return 'expected an adapter, got a Promise. Is an await missing?'

  const present = holders(isClass || (prototype && allowClass) ? prototype : adapter).flatMap(
    Object.getOwnPropertyNames,
  )
  const others = present.filter((name) => !methods.includes(name))
  const notes = missing.map((name) => {
    const near = closest(name, others)
    return name + (present.includes(name) ? ' (not a function)' : near ? ` (found "${near}")` : '')
  })
  return `the adapter is missing ${notes.join(', ')}`
}
