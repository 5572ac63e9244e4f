import { assertKeys } from '../guard/assert-keys.js'
import { isRecord } from '../schema/kinds.js'

export type Production = 'strip' | 'precompile' | 'keep'

/** The options of the Vite plugin. Paths and patterns start at Vite's `root`. */
export interface StoreguardOptions {
  /** JSON Schema and OpenAPI files, in JSON or YAML, to load into `_t`. `!` starts an exclusion. */
  schemas?: string | readonly string[]
  /** Guards every store by its own TypeScript types. Default: `false`. */
  infer?: boolean
  /** Where the types of the schema files go. Default: `'src/storeguard.d.ts'`, if there is a `src`. */
  dts?: string | boolean
  /** Shows the panel in the page while serving. Default: `true`. */
  overlay?: boolean
  /** What a production build does with guards. Default: `'strip'`. */
  production?: Production
}

export type Settings = Required<StoreguardOptions> & { schemas: string[] }

/** While serving, and in a development build, all stays. */
export function productionIn(
  { command, mode }: { command: string; mode: string },
  { production }: Settings,
): Production {
  const isDevelopment = mode === 'development' || process.env.NODE_ENV === 'development'
  return command === 'build' && !isDevelopment ? production : 'keep'
}

function demand(holds: boolean, option: string, expected: string): void {
  if (!holds) throw new TypeError(`"${option}" in storeguard() must be ${expected}.`)
}

export function readOptions(options: StoreguardOptions): Settings {
  if (!isRecord(options as unknown)) {
    throw new TypeError("storeguard() takes an object, such as { schemas: ['schemas/*.json'] }.")
  }
  const keys = ['schemas', 'infer', 'dts', 'overlay', 'production']
  assertKeys(options, keys, 'the options of storeguard()')
  const { infer = false, dts = true, overlay = true, production = 'strip' } = options
  const schemas = [options.schemas ?? []].flat()
  demand(
    schemas.every((pattern) => typeof pattern === 'string' && pattern !== ''),
    'schemas',
    "a list of paths or patterns, such as ['schemas/*.json']",
  )
  demand(typeof infer === 'boolean', 'infer', 'true or false')
  demand(typeof overlay === 'boolean', 'overlay', 'true or false')
  demand(
    typeof dts === 'boolean' || (typeof dts === 'string' && /\.[cm]?ts$/.test(dts)),
    'dts',
    "a path such as 'src/storeguard.d.ts', or false",
  )
  demand(
    ['strip', 'precompile', 'keep'].includes(production),
    'production',
    "'strip', 'precompile' or 'keep'",
  )
  return { schemas, infer, dts, overlay, production }
}
