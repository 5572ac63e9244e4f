import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { normalizePath } from 'vite'

/** Resolves packages from where Storeguard is installed, which under pnpm is not the app's place. */
export const ownRequire = createRequire(import.meta.url)

/** Node keeps the `c:` that a terminal was started with, where Vite's ids and Nuxt's paths have `C:`. */
function spellAsId(path: string): string {
  return normalizePath(path).replace(/^[a-z]:/, (drive) => drive.toUpperCase())
}

/** Where the built files of this package are, with links followed. */
export const DIST = spellAsId(join(dirname(ownRequire.resolve('storeguard/package.json')), 'dist'))

/** The entries that an app's code may import, with the peer dependencies that each needs. */
export const ENTRY_PEERS: Record<string, ('vue' | 'pinia')[]> = {
  storeguard: [],
  'storeguard/pinia': ['vue', 'pinia'],
  'storeguard/testing': ['vue', 'pinia'],
  'storeguard/devtools': ['vue'],
  'storeguard/ports': [],
  'storeguard/signatures': [],
  'storeguard/shorthand': [],
  'storeguard/spec': [],
  // Internal: only generated code imports these.
  'storeguard/inferred': [],
  'storeguard/replies': [],
  'storeguard/props': [],
}

export function isEntry(specifier: string): boolean {
  return Object.hasOwn(ENTRY_PEERS, specifier)
}

/** The built file of an entry, or of the stand-in that a stripped build has in its place. */
export function entryFile(entry: string, { stripped = false } = {}): string {
  const name = entry.split('/')[1] ?? 'index'
  // The shorthand only rewrites schemas, and has no guard to strip. For a stripped build, no code is
  // generated that imports the internal entries.
  const hasStandIn = !['shorthand', 'inferred', 'replies', 'props'].includes(name)
  return `${DIST}/${stripped && hasStandIn ? 'stripped-' : ''}${name}.js`
}

export function isOwnFile(id: string): boolean {
  return spellAsId(id).startsWith(`${DIST}/`)
}
