import type { Plugin } from 'vite'
import { isOwnFile } from './own-package.js'
import type { Project } from './project.js'
import type { Source } from './schemas/schema-set.js'

/** Fills `_t`. Every module that imports Storeguard is made to import this one too. */
export const SETUP = 'virtual:storeguard/setup'
export const CLIENT = 'virtual:storeguard/client'
export const LOADED_EVENT = 'storeguard:loaded'

/** Generated code imports the core as the app does, and so gets the same copy. */
export const REACH_CORE = `import { _t } from 'storeguard'
const core = _t[Symbol.for('storeguard.core')]`

const IMPORTS_US = /\b(from|import)\s*\(?\s*["'`]storeguard(\/(?!vite)\w+)?["'`]/
const MAY_IMPORT_US =
  /\b(_t|guardPlugin|createGuardedPinia|definePort|is|check|standard|fromType)[.(]/
const AUTO_IMPORTER = /auto-import|unimport|imports-transform/
/** Files that can take no import, and pre-bundled ones, which may be the core itself. */
const NO_MODULE =
  /\/deps\/[^/]+\.js\?v=|\.(json|css|html|cjs)$|[?&](raw|url|type=(style|classic))\b/

export function isScript(id: string): boolean {
  return !isOwnFile(id) && !id.includes('virtual:storeguard/') && !NO_MODULE.test(id)
}

/** An import runs first wherever it stands, and at the end it moves no line. */
export function withImports(
  code: string,
  ids: string[],
): { code: string; map: null; moduleSideEffects: true } {
  const imports = ids.map((id) => `\n;import ${JSON.stringify(id)};`)
  return { code: code + imports.join(''), map: null, moduleSideEffects: true }
}

function loadingCode(sources: Source[], isServing: boolean): string {
  // In an object literal, a key named `__proto__` would set the prototype.
  const loads = sources.map(
    ({ json, options }) =>
      `core.resolver.load(JSON.parse(${JSON.stringify(json)}), ${JSON.stringify(options)})`,
  )
  if (!isServing) return [REACH_CORE, ...loads].join('\n')
  // On a server, the core may outlive this module without any hot update.
  return `${REACH_CORE}
const loaded = Symbol.for('storeguard.files')
for (const uri of core[loaded] ?? []) core.resolver.unload(uri)
core[loaded] = ${JSON.stringify(sources.map(({ options }) => options.uri))}
${loads.join('\n')}
if (import.meta.hot) {
  import.meta.hot.accept()
  import.meta.hot.send('${LOADED_EVENT}')
}`
}

function modulePlugin(project: Project): Plugin {
  return {
    name: 'storeguard:setup',
    enforce: 'pre',
    resolveId: {
      filter: { id: /^virtual:storeguard\/setup$/ },
      handler: (id) => ({ id: `\0${id}`, moduleSideEffects: true }),
    },
    load: {
      filter: { id: /virtual:storeguard\/setup$/ },
      handler() {
        if (project.production !== 'keep') return undefined
        if (!project.isServing) {
          for (const path of project.schemas.files.keys()) this.addWatchFile(path)
          project.assertReadable()
        }
        const isPage = project.isServing && this.environment.config.consumer === 'client'
        const code = loadingCode(project.schemas.sources, project.isServing)
        return { code: isPage ? `import '${CLIENT}'\n${code}` : code, map: { mappings: '' } }
      },
    },
  }
}

function importPlugin(project: Project, command: 'serve' | 'build'): Plugin {
  const { schemas, infer } = project.settings
  const name = `storeguard:import-setup:${command}`
  let importsComeLater = false
  return {
    name,
    apply: command,
    enforce: 'post',
    configResolved({ plugins }) {
      const later = plugins.slice(plugins.findIndex((plugin) => plugin.name === name))
      importsComeLater = command === 'serve' && later.some((each) => AUTO_IMPORTER.test(each.name))
    },
    transform: {
      // A build lets this follow every auto-importer. The dev server has rewritten imports by then.
      order: command === 'build' ? 'post' : null,
      handler(code, id) {
        const { production, isServing } = project
        const hasTypes = schemas.length > 0 || (infer && production === 'precompile')
        if (production === 'strip' || !(hasTypes || isServing) || !isScript(id)) return undefined
        const isUser =
          IMPORTS_US.test(code) ||
          (importsComeLater && !id.includes('/node_modules/') && MAY_IMPORT_US.test(code))
        return isUser ? withImports(code, [SETUP]) : undefined
      },
    },
  }
}

/** Gets the schemas into `_t` before any code that can reach it runs. */
export function setupPlugins(project: Project): Plugin[] {
  return [modulePlugin(project), importPlugin(project, 'serve'), importPlugin(project, 'build')]
}
