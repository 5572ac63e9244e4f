// Reads a captured stack into frames, and keeps those that the app's authors would know.
import { parse } from 'stacktrace-parser'
import { capture, type Trace } from './stack.js'

/** A position as the JavaScript engine reports it, before any source map. */
export interface Frame {
  fn?: string
  file: string
  line: number
  column: number
}

const KEPT_FRAMES = 20

const DEPENDENCY = /[\\/](node_modules|\.yarn)[\\/]|^node:|^<anonymous>/
/** A dev server's own code, the dependencies that it has bundled, and compiled validators. */
const TOOLING = /[\\/](@vite|\.vite[\\/]deps)[\\/]|\/deps\/[^/]+\.js\?v=| > (eval|Function)$/
/** The file of `capture`, as a source or in the built package. In an app's bundle it is neither. */
const OWN_FILE = /^(.*[\\/])(?:report[\\/]stack\.ts|storeguard-[a-z-]+\d?\.js)/
/** What the parser gives as the name of a frame that has none. */
const NO_NAME = /^(<unknown>|async)$/

export function allFrames({ stack }: Trace): Frame[] {
  return parse(String(stack)).flatMap(({ methodName, file, lineNumber, column }) => {
    if (!file || lineNumber === null || column === null) return []
    const position = { file, line: lineNumber, column }
    return NO_NAME.test(methodName) ? position : { fn: methodName, ...position }
  })
}

/** Where this package's files are; `null` in a bundle. Finding out takes a stack, so it is kept. */
let ownFolder: string | null | undefined

/** A linked copy of the package is not under node_modules, so it must be known by its folder. */
function isOwn(file: string): boolean {
  if (ownFolder === undefined) {
    const [innermost] = allFrames(capture())
    ownFolder = OWN_FILE.exec(innermost?.file ?? '')?.[1] ?? null
  }
  return ownFolder !== null && file.startsWith(ownFolder)
}

/** What an engine puts before a function's name: the class of its `this`, which is not the app's. */
const RECEIVER = /^(Proxy|Object|Module|ComputedRefImpl|ReactiveEffect|EffectScope)$/
/** Names that Vue's compiler, Vite or our own plugin have written. */
const GENERATED = /^(_sfc_|_cache$|__storeguard|__vi(te)?_)/

/** The name as it stands in the source, if the engine's name holds one. */
function tidyName(name = ''): string | undefined {
  if (/<(anonymous|computed)>/.test(name)) return undefined
  // Stores and components are proxies, and V8 names their methods after that: `Proxy.add [as add]`.
  const [, prefix = '', dotted = ''] = /^(async )?(.*?)(?: \[as .*)?$/.exec(name) ?? []
  const parts = dotted.split('.')
  // Vue keeps the callback of a computed or an effect as `fn`, which names one that has no name.
  if (/^(ComputedRefImpl|ReactiveEffect)\.fn$/.test(dotted)) return undefined
  if (parts.length > 1 && RECEIVER.test(parts[0] ?? '')) parts.shift()
  const written = parts.slice(parts.findLastIndex((part) => GENERATED.test(part)) + 1).join('.')
  return written ? prefix + written : undefined
}

/** The app's own frames, innermost first. */
export function appFrames(trace: Trace): Frame[] {
  return allFrames(trace)
    .filter(({ file }) => !DEPENDENCY.test(file) && !TOOLING.test(file) && !isOwn(file))
    .slice(0, KEPT_FRAMES)
    .map(({ fn, ...position }) => {
      const name = tidyName(fn)
      return name ? { fn: name, ...position } : position
    })
}

/** For a stack that `originalFrames` has mapped, the frames as the engine gave them. */
export const unmappedFrames = /* @__PURE__ */ new WeakMap<Frame[], Frame[]>()

/**
 * The frames at their original lines, on a dev server that does not map stacks by itself. The Vite
 * plugin provides the mapping there, as a global, since it serves every guard in the process.
 */
export function originalFrames(frames: Frame[]): Frame[] {
  const map = Reflect.get(globalThis, Symbol.for('storeguard.mapFrames'))
  if (!map || !frames.length) return frames
  try {
    const mapped: Frame[] = map(frames)
    unmappedFrames.set(mapped, frames)
    return mapped
  } catch {
    return frames
  }
}

/** A copy of the stack with other file names, which its unmapped frames get too. */
export function renameFiles(stack: Frame[], rename: (file: string) => string): Frame[] {
  const copy = (frames: Frame[]): Frame[] =>
    frames.map((frame) => ({ ...frame, file: rename(frame.file) }))
  const renamed = copy(stack)
  const unmapped = unmappedFrames.get(stack)
  if (unmapped) unmappedFrames.set(renamed, copy(unmapped))
  return renamed
}

/** In V8's form, which consoles link to the source through source maps. */
export function showFrames(frames: Frame[]): string {
  const lines = frames.map(({ fn, file, line, column }) => {
    const position = `${file}:${line}:${column}`
    return `\n    at ${fn ? `${fn} (${position})` : position}`
  })
  return lines.join('')
}
