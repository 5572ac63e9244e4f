import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { UserConfig } from 'vite'
import { DIST, ENTRY_PEERS, entryFile, isEntry } from './own-package.js'
import { canUse } from './peers.js'

/** The CommonJS that the core imports, which a browser cannot load as it is. */
const COMMON_JS = ['storeguard > ajv', 'storeguard > ajv-formats/dist/formats.js']

function toPreBundle({ root = '.', optimizeDeps = {} }: UserConfig): string[] {
  const { include = [], exclude = [] } = optimizeDeps
  if (exclude.includes('storeguard')) return COMMON_JS
  // Vite serves a linked package as source, unless the app asks for one of its entries.
  const isLinked = !DIST.includes('/node_modules/')
  if (isLinked && !include.some(isEntry)) return []
  return Object.entries(ENTRY_PEERS)
    .filter(([entry]) => existsSync(entryFile(entry)))
    .filter(([, peers]) => peers.every((peer) => canUse(peer, resolve(root))))
    .map(([entry]) => entry)
}

/**
 * The config that gives the page one copy of `_t`. Our entries are pre-bundled all together or not
 * at all, since a mix would load the core twice.
 */
export function oneCopyConfig(config: UserConfig): UserConfig {
  return { resolve: { dedupe: ['storeguard'] }, optimizeDeps: { include: toPreBundle(config) } }
}
