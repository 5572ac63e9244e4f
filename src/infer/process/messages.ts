// What passes between the bundler's process and the one that infers types.
import type { TypesProblem } from '../../guard/coverage.js'
import type { Targets } from '../places/find.js'

export interface InferrerOptions extends Targets {
  root: string
  /** Leaves out what a production build does not need: unchecked types, and where types are declared. */
  production: boolean
  /** For a production build: the fields that ignore rules name. */
  ignoredFields?: string[]
  /** Where the types are saved. */
  cacheFile?: string
}

/** Those with a store or a strict place, whose checks may throw, or all that have a place. */
export type Listed = 'strict' | 'all'

/** Asks for one step of work. Paths are absolute. */
export interface Request {
  /** The files whose types are wanted from now on. */
  wanted: string[]
  /** Which of the files that the tsconfigs list are wanted too. */
  listed?: Listed
  /** Files that may have changed, come or gone. With `'all'`, any may have. */
  changed: string[] | 'all'
  /** Whether to load the compiler's programs even if nothing has to be read, as for a first edit. */
  warmUp: boolean
}

/** By key, the JSON text of what is new or has changed. Null for what is gone. */
export type Texts = Map<string, string | null>

/** How far a step has got. Paths start at the root. */
export interface Progress {
  /** The wanted files that have yet to be read. */
  unread: string[]
  /** By path, `FileTypes`. */
  files: Texts
  /** By URI, JSON Schema documents. */
  documents: Texts
  /** Present once all is read. */
  outcome?: {
    problems: TypesProblem[]
    warnings: string[]
    /** The absolute paths of the app's files on which the types depend, or would if they existed. */
    inputs: string[]
  }
}

export type Reply = Progress | { failure: string }
