import type { Plugin } from 'vite'
import { DIST, ENTRIES, isOwnFile } from '../own-package.js'
import type { Project } from '../project.js'
import { isScript, withImports } from '../setup.js'

/** Holds the bridge to the panel, if a module has asked for one. */
const BRIDGE_SLOT = 'virtual:storeguard/bridge-slot'
const BRIDGE = 'virtual:storeguard/bridge'

const MODULES: Record<string, string> = {
  [BRIDGE_SLOT]: `export const slot = {}
export function announce(core, visible) {
  if (slot.announce) slot.announce(core, visible)
  else if (visible && import.meta.env.PROD && typeof document !== 'undefined') {
    console.warn('[storeguard] This build has no bridge to the panel. Write devtools: true in the call itself.')
  }
}`,
  [BRIDGE]: `import { announce } from ${JSON.stringify(`${DIST}/bridge.js`)}
import { slot } from '${BRIDGE_SLOT}'
slot.announce = announce`,
}

const ASKS_FOR_DEVTOOLS = /\bdevtools["']?\s*([,}]|:(?!\s*(false|import\.meta\.env\.DEV)\s*[,}]))/
const TAKES_OPTIONS = /\b(createGuard|configure)\b/

function fileFor(entry: string, stripped: boolean): string {
  const name = entry.split('/')[1] ?? 'index'
  // The shorthand only rewrites schemas, and has no guard to strip.
  return `${DIST}/${stripped && name !== 'shorthand' ? 'stripped-' : ''}${name}.js`
}

/**
 * Puts the stand-ins or the precompiled resolver in place. Entries resolve to files, so that a server
 * build, which would leave the package external, gets them too.
 */
export function swapPlugins(project: Project): Plugin[] {
  function replacementFor(id: string, importer = ''): string | undefined {
    const { production } = project
    if (production === 'keep') return undefined
    if (Object.hasOwn(ENTRIES, id)) return fileFor(id, production === 'strip')
    if (production === 'strip' || (id[0] === '#' && !isOwnFile(importer))) return undefined
    return id === '#resolver'
      ? `${DIST}/precompiled.js`
      : `\0${id === '#bridge' ? BRIDGE_SLOT : id}`
  }

  const swap: Plugin = {
    name: 'storeguard:swap',
    apply: 'build',
    enforce: 'pre',
    resolveId: {
      filter: {
        id: /^(storeguard(\/(?!vite)\w+)?|#resolver|#bridge|virtual:storeguard\/bridge(-slot)?)$/,
      },
      handler(id, importer) {
        const replacement = replacementFor(id, importer)
        return replacement && { id: replacement, moduleSideEffects: id === BRIDGE }
      },
    },
    load: { filter: { id: /virtual:storeguard\/bridge/ }, handler: (id) => MODULES[id.slice(1)] },
  }
  const bridge: Plugin = {
    name: 'storeguard:bridge',
    apply: 'build',
    enforce: 'post',
    transform: {
      filter: { code: 'devtools' },
      handler(code, id) {
        const isApp =
          project.production === 'precompile' && isScript(id) && !id.includes('/node_modules/')
        return isApp && ASKS_FOR_DEVTOOLS.test(code) && TAKES_OPTIONS.test(code)
          ? withImports(code, [BRIDGE])
          : undefined
      },
    },
  }
  return [swap, bridge]
}
