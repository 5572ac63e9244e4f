// Where a store keeps its data: in `$state`, on the store itself, and in a setup function's closure.
import type { Store } from 'pinia'
import { isRef, reactive, type ReactiveEffect } from 'vue'
import type { GuardContext } from '../../guard/context.js'
import { LazyValidator } from '../../guard/lazy-validator.js'
import { toRaw } from '../../schema/reactive.js'
import type { Member, StoreContract } from '../contract.js'
import { listenForWrite } from '../effects.js'
import type { State, StateRule, StateSource } from './rule.js'

/**
 * Most keys are a ref that the store and `$state` share. A setup store's `reactive()` key is not, and
 * neither is a key that `state()` left out: assigning to one changes the store and not `$state`. This
 * source holds such keys, with the store's value, for as long as the two differ.
 */
function divergedKeysSource(store: Store, keys: string[], rules: StateRule[]): StateSource {
  const rawStore = toRaw(store) as unknown as State
  const { $state } = store
  const diverged = reactive<State>({})

  function subscribe(): void {
    for (const key of keys) {
      Reflect.has(store, key)
      Reflect.has($state, key)
    }
  }
  function update(): void {
    for (const key of keys) {
      const isSame = toRaw(rawStore[key]) === toRaw((toRaw($state) as State)[key])
      if (isSame || !(key in rawStore)) delete diverged[key]
      else diverged[key] = rawStore[key]
    }
  }
  const effect: ReactiveEffect = listenForWrite(subscribe, () => {
    update()
    effect.run()
  })
  update()
  return {
    state: diverged,
    rules: rules.filter(({ key }) => key === undefined || keys.includes(key)),
    covers: (key) => key !== undefined && Object.hasOwn(toRaw(diverged), key),
    stop: () => effect.stop(),
  }
}

function publicSources(store: Store, rules: StateRule[], contract: StoreContract): StateSource[] {
  if (!rules.length) return []
  const { keysTurnedOff, stateKeys } = contract
  const main: StateSource = { state: store.$state as State, rules }
  if (keysTurnedOff.length) main.covers = (key) => !keysTurnedOff.includes(key as string)

  const rawStore = toRaw(store) as unknown as State
  const mayDiverge = stateKeys.filter(
    (key) =>
      !isRef(rawStore[key]) &&
      !keysTurnedOff.includes(key) &&
      rules.some((rule) => (rule.key ?? key) === key),
  )
  return mayDiverge.length ? [main, divergedKeysSource(store, mayDiverge, rules)] : [main]
}

/** The members of the contract that are state, and have a type. */
export function typedState({ members }: StoreContract): Member[] {
  return members.filter((member) => member.kind === 'state' && 'type' in member)
}

export function stateSources(
  context: GuardContext,
  store: Store,
  contract: StoreContract,
): StateSource[] {
  const ruleFor = ({ name, type, coverage, file }: Member): StateRule => ({
    file,
    key: name || undefined,
    validator: new LazyValidator(context.resolver, type),
    coverage,
  })
  const members = typedState(contract)
  const returned = members.filter((member) => !member.isPrivate)
  const sources = publicSources(store, returned.map(ruleFor), contract)

  const kept = members.filter((member) => member.isPrivate)
  if (kept.length) {
    const state = reactive(Object.fromEntries(kept.map(({ name, source }) => [name, source])))
    sources.push({ state, rules: kept.map(ruleFor) })
  }
  return sources
}
