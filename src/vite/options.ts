import { assertKeys } from '../guard/assert-keys.js'
import { isRecord } from '../schema/kinds.js'

/** What a build does with guards: removes them, ships generated validators, or ships the compiler. */
export type Production = 'strip' | 'precompile' | 'keep'

/** Which files are API modules, whose functions are checked by the types that they promise. */
export interface RepliesOptions {
  /** Globs that replace the default rule: files and folders named `api` or `service`. */
  include?: string | readonly string[]
  /** Globs of files in which no reply is checked by its type. */
  exclude?: string | readonly string[]
}

/**
 * With `true` a check follows the modes, and counts for the test runners. With `'warn'` it is advisory:
 * it runs only in the page while serving, never throws, and fails no test.
 */
export type Strictness = boolean | 'warn'

/** The options of the Vite plugin. Paths and patterns start at Vite's `root`. */
export interface StoreguardOptions {
  /** The whole set-up in one option: turns on `infer`, `replies`, `origins` and `install`, and makes `requests` and `props` `'warn'`. */
  auto?: boolean
  /** JSON Schema and OpenAPI files, in JSON or YAML, to load into `_t`. `!` starts an exclusion. */
  schemas?: string | readonly string[]
  /** Guards every store by its own TypeScript types. Default: that of `auto`. */
  infer?: boolean
  /** Checks data where it enters the app, by its TypeScript type or OpenAPI route. Default: that of `auto`. */
  replies?: boolean | RepliesOptions
  /** Checks what the app sends, by its TypeScript type or OpenAPI route. Never in a build. Default: `'warn'` under `auto`. */
  requests?: Strictness
  /** Checks the props of the app's components by their full types. Never in a build. Default: `'warn'` under `auto`. */
  props?: Strictness
  /** Tells which request, storage key or socket a bad value came from. Never in a build. Default: that of `auto`. */
  origins?: boolean
  /** Adds `guardPlugin()` to every Pinia that the app or its tests make. Default: that of `auto`. */
  install?: boolean
  /** Where the types of the schema files go. Default: `'src/storeguard.d.ts'`, if there is a `src`. */
  dts?: string | boolean
  /** Shows the panel in the page while serving. Default: `true`. */
  overlay?: boolean
  /** What a production build does with guards. Default: `'strip'`. */
  production?: Production
}

/** The options after they have been checked, with every default filled in. */
export type Settings = Required<StoreguardOptions> & { schemas: string[] }

interface OptionRule {
  accepts(value: unknown): boolean
  /** Ends the sentence '"name" in storeguard() must be …'. */
  expected: string
}

const BOOLEAN: OptionRule = {
  accepts: (value) => typeof value === 'boolean',
  expected: 'true or false',
}

const STRICTNESS: OptionRule = {
  accepts: (value) => typeof value === 'boolean' || value === 'warn',
  expected: "true, 'warn' or false",
}

function isListOfPatterns(value: unknown): boolean {
  return [value ?? []].flat().every((each) => typeof each === 'string' && each !== '')
}

const OPTION_RULES: Record<keyof StoreguardOptions, OptionRule> = {
  auto: BOOLEAN,
  schemas: {
    accepts: isListOfPatterns,
    expected: "a list of paths or patterns, such as ['schemas/*.json']",
  },
  infer: BOOLEAN,
  replies: {
    accepts(value) {
      if (!isRecord(value)) return typeof value === 'boolean'
      assertKeys(value, ['include', 'exclude'], '"replies" in storeguard()')
      return Object.values(value).every(isListOfPatterns)
    },
    expected: "true, false or globs such as { include: ['src/backend/**'] }",
  },
  requests: STRICTNESS,
  props: STRICTNESS,
  origins: BOOLEAN,
  install: BOOLEAN,
  dts: {
    accepts: (value) =>
      typeof value === 'boolean' || (typeof value === 'string' && /\.[cm]?ts$/.test(value)),
    expected: "a path such as 'src/storeguard.d.ts', or false",
  },
  overlay: BOOLEAN,
  production: {
    accepts: (value) => value === 'strip' || value === 'precompile' || value === 'keep',
    expected: "'strip', 'precompile' or 'keep'",
  },
}

/** Throws a `TypeError` that names the first wrong option. */
export function readOptions(options: StoreguardOptions): Settings {
  if (!isRecord(options as unknown)) {
    throw new TypeError("storeguard() takes an object, such as { schemas: ['schemas/*.json'] }.")
  }
  assertKeys(options, Object.keys(OPTION_RULES), 'the options of storeguard()')
  for (const [name, { accepts, expected }] of Object.entries(OPTION_RULES)) {
    const value = options[name as keyof StoreguardOptions]
    if (value !== undefined && !accepts(value)) {
      throw new TypeError(`"${name}" in storeguard() must be ${expected}.`)
    }
  }
  const { auto = false, dts = true, overlay = true, production = 'strip' } = options
  const { infer = auto, replies = auto, origins = auto, install = auto } = options
  const { requests = auto && 'warn', props = auto && 'warn' } = options
  const schemas = [options.schemas ?? []].flat()
  return {
    auto,
    schemas,
    infer,
    replies,
    requests,
    props,
    origins,
    install,
    dts,
    overlay,
    production,
  }
}

/**
 * The `production` option holds only in a production build. Ask once the config is resolved: until
 * then, Vite has not taken `NODE_ENV` from the `.env` files.
 */
export function productionIn(
  { command, mode }: { command: string; mode: string },
  { production }: Settings,
): Production {
  const isDevelopment = mode === 'development' || process.env.NODE_ENV === 'development'
  return command === 'build' && !isDevelopment ? production : 'keep'
}
