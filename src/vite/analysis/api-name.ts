import type { ImportedValue } from '../../syntax/parse-module.js'
import { CALL, isDefineStore } from '../../syntax/trace-value.js'

/** The exports that a production build treats in a way of its own. */
const FOLLOWED_EXPORTS = new Map([
  ['storeguard', ['_t', 'createGuard', 'is', 'check', 'standard']],
  ['storeguard/pinia', ['guardPlugin']],
  ['storeguard/ports', ['definePort']],
  ['storeguard/spec', ['fromType']],
  ['storeguard/signatures', ['default', 'inSchema', 'outSchema', 'contextSchema', 'funcSchema']],
])

/**
 * One name for a part of our API, however the app reached it: `'storeguard:_t.define'` also stands
 * for `createGuard().define`. Of other packages, only Pinia's `defineStore` has a name.
 */
export function apiName(value: ImportedValue | undefined): string | undefined {
  if (!value) return undefined
  const { specifier, path } = value
  if (isDefineStore(value) === 'certainly') return 'pinia:defineStore'
  const followed = FOLLOWED_EXPORTS.get(specifier)
  const [exported] = path
  if (!followed || (exported !== undefined && !followed.includes(exported))) return undefined
  return `${specifier}:${path.join('.').replace(`createGuard.${CALL}`, '_t')}`
}
