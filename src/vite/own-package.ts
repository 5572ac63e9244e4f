import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { normalizePath } from 'vite'

export const ownRequire = createRequire(import.meta.url)

/** Where the built files of this package are, with links followed. */
export const DIST = normalizePath(
  join(dirname(ownRequire.resolve('storeguard/package.json')), 'dist'),
)

/** The entries that an app may import, with the peers that each needs. */
export const ENTRIES: Record<string, string[]> = {
  storeguard: [],
  'storeguard/pinia': ['vue', 'pinia'],
  'storeguard/testing': ['vue', 'pinia'],
  'storeguard/devtools': ['vue'],
  'storeguard/ports': [],
  'storeguard/signatures': [],
  'storeguard/shorthand': [],
  'storeguard/spec': [],
}

export function isOwnFile(id: string): boolean {
  return normalizePath(id).startsWith(`${DIST}/`)
}

export function isInstalled(name: string, root: string): boolean {
  return [createRequire(join(root, 'index.js')), ownRequire].some((require) => {
    try {
      return Boolean(require.resolve(`${name}/package.json`))
    } catch {
      return false
    }
  })
}
