import { relative } from 'node:path'
import { normalizePath, type Plugin } from 'vite'
import { appError } from '../messages.js'
import { isOwnFile } from '../own-package.js'
import type { PluginState } from '../state.js'
import { LIMITS, type Limit } from './limits.js'
import { findUses, type ApiUseInModule } from './uses.js'

/** The uses that tree-shaking has left in. `output` is each module's code after it, by id. */
function stillInOutput(uses: ApiUseInModule[], output: Map<string, string>): ApiUseInModule[] {
  const ours = [...output].flatMap(([id, code]) => (isOwnFile(id) ? code : [])).join('\n')
  return uses.filter(({ moduleId, appCode, ownCode }) => {
    const code = output.get(moduleId)
    return code && (appCode?.test(code) ?? true) && (ownCode?.test(ours) ?? true)
  })
}

function describe({ problem, advice }: Limit, uses: ApiUseInModule[], root: string): string {
  const lines = uses.map(({ moduleId, label }) => {
    const file = normalizePath(relative(root, moduleId.replace(/^\0|\?.*/g, '')))
    return `  ${file}: ${label}`
  })
  return [problem, ...[...new Set(lines)].sort(), advice].join('\n')
}

/** Stops or warns where the app uses what this kind of build cannot do. */
export function auditPlugin(state: PluginState): Plugin {
  let uses: ApiUseInModule[] = []

  return {
    name: 'storeguard:audit',
    apply: 'build',
    async buildEnd(error) {
      // A library that leaves Storeguard external leaves the choice to its app.
      const applies =
        !error && state.production !== 'keep' && [...this.getModuleIds()].some(isOwnFile)
      uses = applies ? await findUses(this) : []
    },
    generateBundle(_options, bundle) {
      if (!uses.length) return
      const modules = Object.values(bundle).flatMap((file) =>
        file.type === 'chunk' ? Object.entries(file.modules) : [],
      )
      const shipped = stillInOutput(
        uses,
        new Map(modules.map(([id, { code }]) => [id, code ?? ''])),
      )
      const errors: string[] = []
      for (const [capability, limit] of Object.entries(LIMITS[state.production])) {
        const found = shipped.filter((use) => use.capability === capability)
        if (!found.length) continue
        const message = describe(limit, found, state.root)
        if (limit.stopsBuild) errors.push(message)
        else state.warn(message)
      }
      if (errors.length) throw appError(errors.join('\n\n'))
    },
  }
}
