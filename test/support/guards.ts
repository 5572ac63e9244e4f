import { check, createGuard } from 'storeguard'

export function quietGuard(options = {}) {
  return createGuard({ log: false, devtools: false, ...options })
}

/** The issues of a value as `path: message` lines. */
export function lines(type, value) {
  return check(type, value).map(({ path, message }) =>
    path.length ? `${path.join('.')}: ${message}` : message,
  )
}

/** The one violation that checking the value logs. */
export function violationOf(type, value, options = {}) {
  const guard = quietGuard(options)
  guard(type).value(value)
  const violations = guard.violations()
  if (violations.length !== 1) throw new Error(`Expected one violation, got ${violations.length}`)
  return violations[0]
}

/** The line from which it is called. */
export function thisLine() {
  return Number(/:(\d+):\d+\)?$/.exec(new Error().stack.split('\n')[2])[1])
}

export function thrownBy(run) {
  try {
    run()
  } catch (error) {
    return error
  }
  throw new Error('Nothing was thrown')
}

export async function collectGarbage() {
  for (let round = 0; round < 4; round++) {
    await new Promise((resolve) => setTimeout(resolve))
    globalThis.gc()
  }
}

export const Item = {
  object: { sku: 'string!', qty: { type: 'integer', minimum: 1, required: true } },
}
