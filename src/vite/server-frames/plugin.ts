import { resolve } from 'node:path'
import MagicString from 'magic-string'
import { normalizePath, type Plugin } from 'vite'
import { DIST } from '../own-package.js'
import type { SetupStep } from '../setup/module.js'
import type { PluginState } from '../state.js'

/**
 * A module that returns its own stack, and whose source map puts it far from where it runs. It goes
 * the same way as the app's modules, so it shows what the server does to their stacks.
 */
const PROBE_ID = 'virtual:storeguard/stack-probe'
/**
 * An absolute path, and without the usual \0, so that its script is named as a file's is. Nuxt finds a
 * script's map by that name, and would otherwise map the app's frames but not the probe's.
 */
const RESOLVED_PROBE_ID = normalizePath(resolve('/', PROBE_ID))
const EITHER_PROBE_ID = /(^|\/)virtual:storeguard\/stack-probe$/
const PROBE_CODE = 'export default () => new Error().stack'
const PROBE_LINE = 1000

function probeMap(): string {
  const padding = PROBE_LINE - 1
  const source = new MagicString('\n'.repeat(padding) + PROBE_CODE).remove(0, padding)
  return source
    .generateMap({ hires: true, includeContent: true, source: 'stack-probe.js' })
    .toString()
}

/** Gives violations on a dev server their original lines. Vitest maps every stack by itself. */
export function mapServerFramesStep(state: PluginState): SetupStep {
  const code = `import stackProbe from '${PROBE_ID}'
import { mapServerFrames } from ${JSON.stringify(`${DIST}/server-frames.js`)}
mapServerFrames({ takeStack: stackProbe, originalLine: ${PROBE_LINE} })`
  return {
    isNeeded: () => state.isServing,
    code: ({ consumer }) => (consumer === 'server' ? code : ''),
  }
}

export function stackProbePlugin(): Plugin {
  return {
    name: 'storeguard:stack-probe',
    apply: 'serve',
    enforce: 'pre',
    resolveId: { filter: { id: EITHER_PROBE_ID }, handler: () => RESOLVED_PROBE_ID },
    load: {
      filter: { id: EITHER_PROBE_ID },
      handler: () => ({ code: PROBE_CODE, map: probeMap() }),
    },
  }
}
