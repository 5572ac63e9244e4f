import type { MemberCoverage } from '../../guard/coverage.js'
import type { LazyValidator } from '../../guard/lazy-validator.js'
import type { InferredFile } from '../../inferred/app-types.js'
import type { Key } from '../../schema/node.js'
import { isLazyRef, lastRead, toRaw } from '../../schema/reactive.js'
import type { Change } from '../../validate/type-resolver.js'

export type State = Record<string, unknown>

/** The type of one key of the state, or without a key, of all of it. */
export interface StateRule {
  key?: string
  validator: LazyValidator
  coverage: MemberCoverage
  /** The file that the type is inferred from, if it is. */
  file?: InferredFile
}

/**
 * A reactive object and the rules for it. `$state` is one. What a store holds outside `$state` is
 * gathered in further ones, so that it is watched and checked in the same way.
 */
export interface StateSource {
  state: State
  rules: StateRule[]
  /** Issues under a key for which this is false are dropped. */
  covers?(key: Key | undefined): boolean
  stop?(): void
}

/** Without a key, the whole state. */
export function valueUnder(state: State, key?: string): unknown {
  try {
    if (key === undefined) return state
    const stored = toRaw(state)[key]
    return isLazyRef(stored) ? lastRead(stored) : state[key]
  } catch {
    return undefined
  }
}

/** For a value that fitted the rule before the change: true if it surely still does. */
export function stillFits({ key, validator }: StateRule, value: unknown, change: Change): boolean {
  const { path, keys } = change
  try {
    if (key === undefined) return validator.owner.stillFits(validator.node, value, change)
    if (!path.length) return !keys.includes(key)
    if (path[0] !== key) return true
    return validator.owner.stillFits(validator.node, value, { path: path.slice(1), keys })
  } catch {
    return false
  }
}
