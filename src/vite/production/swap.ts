import type { Plugin } from 'vite'
import type { Production } from '../options.js'
import { DIST, ENTRIES, PRECOMPILED } from '../own-package.js'
import type { Project } from '../project.js'

function fileFor(entry: string, production: Production): string {
  const name = entry.split('/')[1] ?? 'index'
  // The shorthand only rewrites schemas, and has no guard to strip.
  if (name === 'shorthand') return `${DIST}/${name}.js`
  if (production === 'strip') return `${DIST}/stripped-${name}.js`
  // The panel knows only the protocol, and signatures stop a precompiled build.
  return `${/^(devtools|signatures)$/.test(name) ? DIST : PRECOMPILED}/${name}.js`
}

/**
 * Puts the stand-ins or the precompiled runtime in place. Entries resolve to files, so that a server
 * build, which would leave the package external, gets them too.
 */
export function swapPlugin(project: Project): Plugin {
  return {
    name: 'storeguard:swap',
    apply: 'build',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^storeguard(\/\w+)?$/ },
      handler(id) {
        const { production } = project
        if (production === 'keep' || !Object.hasOwn(ENTRIES, id)) return undefined
        return { id: fileFor(id, production), moduleSideEffects: false }
      },
    },
  }
}
