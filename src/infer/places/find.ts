// A place is a spot in the app's code where a check may go: a store, a component, or a value that may be a reply.
//
// Places are found by syntax alone, so that code can be served before its types are known. Vite's
// process puts a tap at each, and the compiler's process then says which of them have a type. Both
// run this same search, and so agree on the names of the places.
import { posix } from 'node:path'
import picomatch from 'picomatch'
import { parseScript, scriptOf, type Script } from '../../syntax/scripts.js'
import { globWithSlashes, isTestFile, relativePath } from '../files.js'
import { findComponentPlaces, mayHaveComponents, type ComponentPlace } from './components.js'
import { findReplyPlaces, type ReplyPlace } from './replies.js'
import { findRequestPlaces, type RequestPlace } from './requests.js'
import { findStorePlaces, type StorePlace } from './stores.js'

/** What is to be inferred. Plain data, since it passes between processes. */
export interface Targets {
  stores: boolean
  /** Whether only the strict places of replies are wanted, as in a build. */
  production: boolean
  /** With `true` a bad prop may throw, so its types are among those that a page waits for. */
  props?: boolean | 'warn'
  /** Globs from the root. Without `include`, API modules are known by their names. */
  replies?: { include?: string[]; exclude: string[] }
  /** The arguments of API functions, with the same globs. If `isStrict`, their checks may throw. */
  requests?: { include?: string[]; exclude: string[]; isStrict: boolean }
}

export interface Places {
  lang: Script['lang']
  /** Also in JavaScript, and where stores are not inferred: a tap tells the line of a definition. */
  stores: StorePlace[]
  replies: ReplyPlace[]
  requests: RequestPlace[]
  components: ComponentPlace[]
  /** In a component with a `generic` attribute, the end of its own code. */
  genericFrom?: number
}

/** Gives nothing for a file without places, or with a syntax error. */
export type PlaceFinder = (file: string, code: string) => Places | undefined

const API_MODULE = /(^|\/)(apis?|services?)\/|(^|[/.])(apis?|services?)\.\w+$/i
/** A call with type arguments, or parsed JSON. In a build, this quick look spares most files the parser. */
const MAY_HAVE_REPLY = /[\w\]}>)'"\s]>\s*\(|\.json\(|JSON\.parse\(|(\$f|use(Lazy)?F)etch\(/

export function createPlaceFinder(root: string, targets: Targets): PlaceFinder {
  const matcher = (globs: string[]): ((path: string) => boolean) =>
    picomatch(globs.map(globWithSlashes).map(posix.normalize), { dot: true })
  const { include, exclude = [] } = targets.replies ?? targets.requests ?? {}
  const isExcluded = matcher(exclude)
  const isIncluded = include ? matcher(include) : (path: string) => API_MODULE.test(path)

  return (file, code) => {
    const path = relativePath(root, file)
    const isTyped = file.endsWith('.vue') ? /\blang=["']?ts/.test(code) : /tsx?$/.test(file)
    const isChecked = isTyped && !isExcluded(path) && !isTestFile(path)
    const checksReplies = isChecked && targets.replies
    const isApiModule = isChecked && !file.endsWith('.vue') && isIncluded(path)
    const wantsAll = !targets.production
    const mayHaveReplies = checksReplies && (wantsAll || isApiModule || MAY_HAVE_REPLY.test(code))
    const mayHaveStores = code.includes('defineStore')
    const mayHaveRequests = isApiModule && targets.requests
    const mayHaveProps =
      isTyped && targets.props && !isTestFile(path) && mayHaveComponents(file, code)
    if (!mayHaveReplies && !mayHaveRequests && !mayHaveStores && !mayHaveProps) return undefined

    const script = scriptOf(root, file, code)
    const program = parseScript(script)
    if (!program) return undefined
    const { lang, text } = script
    const fileName = posix.basename(file).replace(/\..*/, '')
    const stores = mayHaveStores ? findStorePlaces(program) : []
    const replies = mayHaveReplies
      ? findReplyPlaces(program, { text, fileName, isApiModule, wantsAll })
      : []
    const requests = mayHaveRequests ? findRequestPlaces(program, text) : []
    const components = mayHaveProps ? findComponentPlaces(program, file) : []
    const genericFrom = script.typeParameters ? text.length : undefined
    const hasAny = stores.length || replies.length || requests.length || components.length
    return hasAny ? { lang, stores, replies, requests, components, genericFrom } : undefined
  }
}
