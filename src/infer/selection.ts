import { posix } from 'node:path'
import picomatch from 'picomatch'
import { isTestFile } from './files.js'

/** What is to be inferred. Plain data, since it passes between processes. */
export interface Targets {
  stores: boolean
  /** Globs from the root. Without `include`, API modules are known by their names. */
  replies?: { include?: string[]; exclude: string[] }
}

/** What to look for in one file. */
export interface FileTargets {
  stores: boolean
  /** Calls that may give a reply. */
  replies: boolean
  /** Whether each of its functions that returns a promise gives a reply too. */
  isApiModule: boolean
}

const API_MODULE = /(^|\/)(apis?|services?)\/|(^|[/.])(apis?|services?)\.\w+$/i
/** A call with type arguments, or parsed JSON. */
const MAY_HAVE_REPLY = /[\w\]}>)'"\s]>\s*\(|\.json\(|JSON\.parse\(|(\$f|use(Lazy)?F)etch\(/

/** Gives a quick look at a file's path and text, which spares most files the parser. */
export function createSelector(
  root: string,
  { stores, replies }: Targets,
): (file: string, text: string) => FileTargets | undefined {
  const matcher = (globs: string[]): ((path: string) => boolean) =>
    picomatch(globs.map(posix.normalize), { dot: true })
  const isExcluded = matcher(replies?.exclude ?? [])
  const isIncluded = replies?.include
    ? matcher(replies.include)
    : (path: string) => API_MODULE.test(path)

  return (file, text) => {
    const path = posix.relative(root, file)
    const checksReplies = Boolean(replies) && !isExcluded(path) && !isTestFile(path)
    const isApiModule = checksReplies && !file.endsWith('.vue') && isIncluded(path)
    const targets = {
      stores: stores && text.includes('defineStore'),
      replies: isApiModule || (checksReplies && MAY_HAVE_REPLY.test(text)),
      isApiModule,
    }
    return targets.stores || targets.replies ? targets : undefined
  }
}
