// What 'storeguard' is in a stripped build: guards hand back what they are given.
import type { Mode, Violation } from '../report/violation.js'

export { SchemaError } from '../schema/schema-error.js'

/** A stripped build takes no stacks, so this has none to show. */
export class ViolationError extends Error {
  override name = 'ViolationError'

  constructor(readonly violation: Violation) {
    super(`[storeguard] ${violation.message}`)
  }
}

export const same = <T>(value: T): T => value
export const nothing = (): void => {}

/** Has every member of a guard. Only `mode` keeps what it is given. */
export function createGuard(options?: { mode?: Mode }): object {
  const checker = Object.assign((value: unknown) => value, { value: same })
  const guard = Object.assign(() => checker, {
    mode: options?.mode ?? 'warn',
    fn: () => same,
    define: nothing,
    load: nothing,
    setMode: nothing,
    clear: nothing,
    violations: () => [],
    onViolation: () => nothing,
    configure({ mode }: { mode?: Mode } = {}) {
      guard.mode = mode ?? guard.mode
    },
  })
  return guard
}

export const _t = /* @__PURE__ */ createGuard()

/** For a use that the build did not see. Any answer would be a guess. */
export function refuse(name: string): never {
  throw new Error(
    `${name}() was stripped from this build. Use storeguard({ production: 'precompile' }).`,
  )
}

export const is = (): never => refuse('is')
export const check = (): never => refuse('check')
export const standard = (): never => refuse('standard')
