import type { Production } from '../options.js'
import type { Capability } from './uses.js'

/** What a build says when the app uses something that it cannot do. */
export interface Limit {
  /** Otherwise it is a warning. */
  stopsBuild: boolean
  problem: string
  advice: string
}

/** Per kind of build, what it cannot do. docs/reference/production.md has the same as a table. */
export const LIMITS: Record<Production, Partial<Record<Capability, Limit>>> = {
  strip: {
    answers: {
      stopsBuild: true,
      problem: 'This code branches on an answer, which a stripped build cannot give:',
      advice:
        "Set storeguard({ production: 'precompile' }), or use it only under import.meta.env.DEV.",
    },
    reactions: {
      stopsBuild: false,
      problem: 'A stripped build checks nothing, so these will not fire:',
      advice: "To have them in production, set storeguard({ production: 'precompile' }).",
    },
  },
  precompile: {
    runtimeTypes: {
      stopsBuild: true,
      problem: 'A precompiled build cannot add types while it runs:',
      advice: `Move them to a JSON or YAML file under the plugin's "schemas", or set production: 'keep'. Pass a Standard Schema itself in place of its name.`,
    },
    extensions: {
      stopsBuild: true,
      problem: 'A precompiled build cannot take custom formats or keywords:',
      advice: `Move the rule to a "pattern" in a schema file or to a Standard Schema, or set production: 'keep'.`,
    },
    signatures: {
      stopsBuild: true,
      problem: 'Function signatures need the compiler, which a precompiled build lacks:',
      advice:
        "Move the schemas to files and guard the function with _t.fn(), or set production: 'keep'.",
    },
  },
  keep: {},
}
