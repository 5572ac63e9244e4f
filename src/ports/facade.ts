type Method = (...args: unknown[]) => unknown

/**
 * A view of the adapter in which `decorate` may replace each method. Methods and getters still run
 * on the adapter itself, which `#private` fields demand, and the adapter is left as it is.
 */
export function createFacade<A extends object>(
  adapter: A,
  decorate: (name: PropertyKey, method: Method, original: unknown) => Method,
): A {
  const methods = new Map<PropertyKey, [original: unknown, decorated: Method]>()

  function read(key: PropertyKey): unknown {
    const member: unknown = Reflect.get(adapter, key)
    if (typeof member !== 'function' || key === 'constructor') return member
    if (methods.get(key)?.[0] !== member) {
      // Unlike `bind`, a proxy keeps the function's own properties.
      const bound = new Proxy(member as Method, {
        apply(method, _self, args) {
          const result = Reflect.apply(method, adapter, args)
          // A fluent chain stays guarded.
          return result === adapter ? facade : result
        },
      })
      methods.set(key, [member, decorate(key, bound, member)])
    }
    return methods.get(key)![1]
  }

  function describe(key: PropertyKey): PropertyDescriptor | undefined {
    const own = Reflect.getOwnPropertyDescriptor(adapter, key)
    if (!own) return undefined
    const shared = { enumerable: own.enumerable, configurable: true }
    return typeof own.value === 'function'
      ? { ...shared, value: read(key), writable: true }
      : { ...shared, get: () => read(key), set: (value) => void Reflect.set(adapter, key, value) }
  }

  // A proxy may not differ from a frozen target, so its target is an empty stand-in. That also takes
  // what is defined on the view, such as a spy or the flag of `markRaw`.
  const facade: A = new Proxy(Object.create(Object.getPrototypeOf(adapter) as object | null) as A, {
    get: (own, key) => (Object.hasOwn(own, key) ? Reflect.get(own, key) : read(key)),
    set: (own, key, value) => Reflect.set(Object.hasOwn(own, key) ? own : adapter, key, value),
    has: (own, key) => Object.hasOwn(own, key) || key in adapter,
    deleteProperty: (own, key) =>
      Reflect.deleteProperty(Object.hasOwn(own, key) ? own : adapter, key),
    ownKeys: (own) =>
      Object.isExtensible(own)
        ? [...new Set([adapter, own].flatMap(Reflect.ownKeys))]
        : Reflect.ownKeys(own),
    getOwnPropertyDescriptor: (own, key) =>
      Reflect.getOwnPropertyDescriptor(own, key) ??
      (Object.isExtensible(own) ? describe(key) : undefined),
    preventExtensions(own) {
      for (const key of Reflect.ownKeys(adapter)) {
        if (!Object.hasOwn(own, key)) Reflect.defineProperty(own, key, describe(key)!)
      }
      return Reflect.preventExtensions(own)
    },
  })
  return facade
}
