import type { Plugin, Rollup } from 'vite'
import { isOwnFile } from '../own-package.js'
import type { Project } from '../project.js'
import { isScript } from '../setup.js'
import type { Feature } from './features.js'

const FLAG = /\b__STOREGUARD_USES__\.(\w+)/g
const ASKS_FOR_DEVTOOLS = /\bdevtools["']?\s*([,}]|:(?!\s*(false|import\.meta\.env\.DEV)\s*[,}]))/
const TAKES_OPTIONS = /\b(createGuard|configure)\b/

/** Every library of them has this key, which our own code reads too. What is external may have it. */
function mayHaveStandardSchemas(chunks: Record<string, Rollup.RenderedChunk>): boolean {
  return Object.values(chunks).some(
    ({ imports, dynamicImports, modules }) =>
      [...imports, ...dynamicImports].some((name) => !Object.hasOwn(chunks, name)) ||
      Object.entries(modules).some(([id, { code }]) =>
        code?.includes(isOwnFile(id) ? '"~standard":' : '~standard'),
      ),
  )
}

/**
 * Tells the precompiled runtime which of its parts the app uses. That is known only once every
 * module has been read, so it is written into the chunks, ahead of the minifier.
 */
export function flagsPlugin(project: Project, used: Set<Feature>): Plugin {
  return {
    name: 'storeguard:flags',
    apply: 'build',
    enforce: 'post',
    transform: {
      filter: { code: 'devtools' },
      handler(code, id) {
        const isApp = isScript(id) && !id.includes('/node_modules/')
        if (isApp && ASKS_FOR_DEVTOOLS.test(code) && TAKES_OPTIONS.test(code)) used.add('panel')
      },
    },
    renderChunk: {
      order: 'pre',
      handler(code, _chunk, _options, { chunks }) {
        if (project.production !== 'precompile' || code.search(FLAG) < 0) return undefined
        const { consumer, build } = this.environment.config
        const on = new Set(used)
        if (consumer === 'server') on.add('server')
        if (consumer === 'server' || !build.minify) on.add('plainCode')
        if (on.has('plainCode') || on.has('inference')) on.add('parameters')
        if (mayHaveStandardSchemas(chunks)) on.add('standard').add('schemas').add('depth')
        // Padded, so that the source map holds.
        const fill = (flag: string, name: Feature): string =>
          String(on.has(name)).padEnd(flag.length)
        return { code: code.replace(FLAG, fill), map: null }
      },
    },
  }
}
