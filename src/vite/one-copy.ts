import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { UserConfig } from 'vite'
import { DIST, ENTRIES, isInstalled } from './own-package.js'

/** The CommonJS that the core imports, which a browser cannot load as it is. */
const COMMON_JS = ['storeguard > ajv', 'storeguard > ajv-formats/dist/formats.js']

function toPreBundle({ root = '.', optimizeDeps = {} }: UserConfig): string[] {
  const { include = [], exclude = [] } = optimizeDeps
  if (exclude.includes('storeguard')) return COMMON_JS
  const isLinked = !DIST.includes('/node_modules/')
  if (isLinked && !include.some((id) => id in ENTRIES)) return []
  return Object.keys(ENTRIES).filter(
    (id) =>
      existsSync(`${DIST}/${id.split('/')[1] ?? 'index'}.js`) &&
      ENTRIES[id]!.every((peer) => isInstalled(peer, resolve(root))),
  )
}

/** Entries are pre-bundled all together or not at all: a mix would give the page two of `_t`. */
export function oneCopy(config: UserConfig): UserConfig {
  return { resolve: { dedupe: ['storeguard'] }, optimizeDeps: { include: toPreBundle(config) } }
}
