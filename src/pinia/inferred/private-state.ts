// Finds the refs and reactive objects that a setup function has not returned.
import { isReadonly, isRef, toRaw, type Ref } from 'vue'
import { contractOf, linkOf } from '../../inferred/store-link.js'
import { isRecord } from '../../schema/kinds.js'

/** One piece of a setup store's private state. Without a source, it is only a gap in the coverage. */
export interface PrivateState {
  name: string
  source?: Ref | object
}

/** What a setup store keeps to itself. Call it once for each store, right after its setup has run. */
export function takeUnreturned(options: object, store: object): PrivateState[] {
  const { file, name = '' } = linkOf(options) ?? {}
  const variables = file?.setupVariables.get(name)
  if (!variables) return []
  file?.setupVariables.delete(name)

  // A ref that the store returns under another name is guarded there.
  const returned = new Set(Object.values(toRaw(store)).map((value) => toRaw(value)))
  return Object.entries(variables)
    .flatMap(([name, value]): [string, unknown][] =>
      isRef(value) || isReactiveObject(value) ? [[name, value]] : refsOn(name, value),
    )
    .filter(([, value]) => isWritableState(value) && !returned.has(toRaw(value)))
    .map(([name, source]) => ({ name, source: source as object }))
}

/** Those of them that the types take for state, and the data that nothing can watch. */
export function privateStateOf(options: object, unreturned: PrivateState[]): PrivateState[] {
  const link = linkOf(options)
  const contract = contractOf(link)
  if (!contract || link?.file?.isPending) return unreturned
  const gaps = (contract.unwatchable ?? []).map((name) => ({ name }))
  return [...unreturned.filter(({ name }) => name in (contract.privateValues ?? {})), ...gaps]
}

/** What may be refs on a composable's result. No getter is run. */
function refsOn(name: string, result: unknown): [string, unknown][] {
  const descriptors = isRecord(result) ? Object.getOwnPropertyDescriptors(result) : {}
  return Object.entries(descriptors).map(([key, { value }]) => [`${name}.${key}`, value])
}

/** Vue's own test never ends on a client that is a Proxy, and answers any key with another. */
function isReactiveObject(value: unknown): boolean {
  return (value as { __v_isReactive?: unknown } | undefined)?.__v_isReactive === true
}

function isWritableState(value: unknown): boolean {
  if (isReadonly(value)) return false
  if (isRef(value)) return !('effect' in value)
  return isReactiveObject(value) && !('$patch' in toRaw(value as object))
}
