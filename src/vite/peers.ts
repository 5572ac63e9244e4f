import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { version as importedViteVersion } from 'vite'
import { appError } from './messages.js'
import { ownRequire } from './own-package.js'

/** The oldest release of each peer that works. Vite 6.3 brought filters on plugin hooks. */
export const OLDEST_VERSIONS = { vite: '6.3', vue: '3.5', pinia: '2.3' }
export type Peer = keyof typeof OLDEST_VERSIONS

const DISPLAY_NAMES: Record<Peer, string> = { vite: 'Vite', vue: 'Vue', pinia: 'Pinia' }

/** The package as code in the folder would import it, or else as Storeguard would. */
function findPackage(
  name: string,
  folder: string,
): { folder: string; version: string } | undefined {
  for (const require of [createRequire(join(folder, 'index.js')), ownRequire]) {
    try {
      const path = require.resolve(`${name}/package.json`)
      const { version } = JSON.parse(readFileSync(path, 'utf8')) as { version: string }
      return { folder: dirname(path), version }
    } catch {
      // It is not installed there.
    }
  }
  return undefined
}

function isTooOld(peer: Peer, version: string): boolean {
  return version.localeCompare(OLDEST_VERSIONS[peer], 'en', { numeric: true }) < 0
}

function needs(peer: Peer): string {
  return `Storeguard needs ${DISPLAY_NAMES[peer]} ${OLDEST_VERSIONS[peer]} or later`
}

/** Whether the app at `root` has the peer, in a version that works. */
export function canUse(peer: Peer, root: string): boolean {
  const found = findPackage(peer, root)
  return found !== undefined && !isTooOld(peer, found.version)
}

/** Whether this is a run of Vitest 3.0, whose plugins have no `configureVitest` yet. */
export function isVitest30(root: string): boolean {
  return Boolean(process.env.VITEST && findPackage('vitest', root)?.version.startsWith('3.0.'))
}

/** Throws if the plugin runs in too old a Vite. Vitest may bring a Vite of its own. */
export function assertViteVersion(root: string): void {
  const vitest = process.env.VITEST ? findPackage('vitest', root) : undefined
  const version = (vitest && findPackage('vite', vitest.folder)?.version) ?? importedViteVersion
  if (!isTooOld('vite', version)) return
  throw appError(
    vitest
      ? `Vitest ${vitest.version} runs on Vite ${version}, but ${needs('vite')}, which takes Vitest 3 or later.`
      : `This is Vite ${version}, but ${needs('vite')}.`,
  )
}

/** A warning for each of Vue and Pinia that is too old. Guards on values and functions need neither. */
export function oldPeerWarnings(root: string): string[] {
  return (['vue', 'pinia'] as const).flatMap((peer) => {
    const version = findPackage(peer, root)?.version
    if (!version || !isTooOld(peer, version)) return []
    const what = peer === 'vue' ? 'to guard stores and to show its panel' : 'to guard stores'
    return `The app has ${DISPLAY_NAMES[peer]} ${version}, but ${needs(peer)} ${what}.`
  })
}
