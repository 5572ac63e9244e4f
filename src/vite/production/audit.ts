import { relative } from 'node:path'
import { normalizePath, type Plugin } from 'vite'
import type { Production } from '../options.js'
import { isOwnFile } from '../own-package.js'
import { stop, type Project } from '../project.js'
import { ModuleGraph, type Bundler } from './module-graph.js'
import { findUses, type Feature, type Use } from './uses.js'

interface Rule {
  stops: boolean
  problem: string
  advice: string
}

const RULES: Record<Production, Partial<Record<Feature, Rule>>> = {
  strip: {
    answer: {
      stops: true,
      problem: 'This code branches on an answer, which a stripped build cannot give:',
      advice:
        "Set storeguard({ production: 'precompile' }), or use it only under import.meta.env.DEV.",
    },
    reaction: {
      stops: false,
      problem: 'A stripped build checks nothing, so these will not fire:',
      advice: "To have them in production, set storeguard({ production: 'precompile' }).",
    },
  },
  precompile: {
    types: {
      stops: true,
      problem: 'A precompiled build cannot add types while it runs:',
      advice: `Move them to a JSON or YAML file under the plugin's "schemas", or set production: 'keep'. Pass a Standard Schema itself in place of its name.`,
    },
    extension: {
      stops: true,
      problem: 'A precompiled build cannot take custom formats or keywords:',
      advice: `Move the rule to a "pattern" in a schema file or to a Standard Schema, or set production: 'keep'.`,
    },
    signatures: {
      stops: true,
      problem: 'Function signatures need the compiler, which a precompiled build lacks:',
      advice:
        "Move the schemas to files and guard the function with _t.fn(), or set production: 'keep'.",
    },
  },
  keep: {},
}

/** `rendered` is each module's code after tree-shaking. */
function survivors(uses: Use[], rendered: Map<string, string>): Use[] {
  const ours = [...rendered].flatMap(([id, code]) => (isOwnFile(id) ? code : [])).join('\n')
  return uses.filter(({ id, trace, ownTrace }) => {
    const code = rendered.get(id)
    return code && (trace?.test(code) ?? true) && (ownTrace?.test(ours) ?? true)
  })
}

/** Stops or warns where the app uses what this kind of build cannot do. */
export function auditPlugin(project: Project): Plugin {
  let uses: Use[] = []

  function describe({ problem, advice }: Rule, found: Use[]): string {
    const lines = found.map(({ id, what }) => {
      const file = normalizePath(relative(project.config.root, id.replace(/^\0|\?.*/g, '')))
      return `  ${file}: ${what}`
    })
    return [problem, ...[...new Set(lines)].sort(), advice].join('\n')
  }

  return {
    name: 'storeguard:audit',
    apply: 'build',
    async buildEnd(error) {
      // A library that leaves Storeguard external leaves the choice to its app.
      const applies =
        !error && project.production !== 'keep' && [...this.getModuleIds()].some(isOwnFile)
      uses = applies ? await findUses(new ModuleGraph(this as unknown as Bundler)) : []
    },
    generateBundle(_options, bundle) {
      if (!uses.length) return
      const modules = Object.values(bundle).flatMap((file) =>
        file.type === 'chunk' ? Object.entries(file.modules) : [],
      )
      const left = survivors(uses, new Map(modules.map(([id, { code }]) => [id, code ?? ''])))
      const reasons: string[] = []
      for (const [feature, rule] of Object.entries(RULES[project.production])) {
        const found = left.filter((use) => use.feature === feature)
        if (found.length && rule.stops) reasons.push(describe(rule, found))
        else if (found.length) project.warn(describe(rule, found))
      }
      if (reasons.length) throw stop(reasons.join('\n\n'))
    },
  }
}
