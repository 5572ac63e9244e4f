// What passes between the bundler's process and the one that infers types.
import type { FileEvent } from '../compiler/workspace.js'
import type { Targets } from '../selection.js'

export interface InferrerOptions extends Targets {
  root: string
  /** Leaves out what a production build does not need: unchecked types, and where types are declared. */
  production: boolean
  /** Where the last analysis is saved. */
  cacheFile?: string
}

export interface AnalysisRequest {
  changes: { file: string; event: FileEvent }[]
  /** Files with stores or replies that the bundler has come across, whether or not a tsconfig lists them. */
  required: string[]
  /** Whether files may have come or gone unannounced. */
  rescan: boolean
}

/** All that is inferred for an app. */
export interface Analysis {
  /** The `InferredTypes`. A dev server passes them on without a look. */
  json: string
  /** The files whose stores and replies were read. */
  readFiles: string[]
  /** Those of them on which no other file's types depend. */
  unimportable: string[]
  /** The keys of the stores and replies that have types. */
  guardedKeys: string[]
  /** The app's files that the types depend on. */
  inputs: string[]
  warnings: string[]
}

/** Without either field, the last analysis still holds. */
export interface AnalysisReply {
  analysis?: Analysis
  failure?: string
}
