import type { Frame } from './violation.js'

/** A captured stack. Capturing is cheap next to reading, so it is read only when it is needed. */
export interface Trace {
  stack?: string
}

/** Where the stack of a violation comes from: one taken earlier, or the frames above a function. */
export type CallSite = Trace | Callable | undefined

export type Callable = (...args: never[]) => unknown

interface ErrorStatics {
  stackTraceLimit?: number
  captureStackTrace?: (target: object, above?: Callable) => void
}

/** Vue's and Pinia's frames come first, and the app's line may be the fifteenth. */
const CAPTURED_FRAMES = 40
const KEPT_FRAMES = 20

const V8_FRAME = /^\s*at (?:(.*?) \()?(?:async )?(.+?):(\d+):(\d+)\)?$/
const OTHER_FRAME = /^(.*?)@(.+):(\d+):(\d+)$/
const DEPENDENCY = /[\\/](node_modules|\.yarn)[\\/]|^node:|^<anonymous>/
/** A dev server's own code, and compiled validators. */
const TOOLING =
  /[\\/](@vite|\.vite[\\/]deps)[\\/]|\/deps\/[^/]+\.js\?v=|^eval at | > (eval|Function)$/
/** This file, as a source or in the built package. In an app's bundle it is neither. */
const OWN_FILE = /^(.*[\\/])(?:report[\\/]stack\.ts|storeguard-[a-z-]+\d?\.js)/

/** `above` is a function of ours that is running: it and all that it has called are left out. */
export function capture(above?: Callable, frames = CAPTURED_FRAMES): Trace {
  const statics = Error as ErrorStatics
  const limit = statics.stackTraceLimit
  // Reflect.set does not throw where the app has frozen the built-ins.
  Reflect.set(statics, 'stackTraceLimit', frames)
  const trace: Trace = statics.captureStackTrace ? {} : new Error()
  statics.captureStackTrace?.(trace, above)
  Reflect.set(statics, 'stackTraceLimit', limit)
  return trace
}

export function traceOf(origin: CallSite): Trace {
  return typeof origin === 'object' ? origin : capture(origin)
}

export function allFrames({ stack }: Trace): Frame[] {
  return String(stack)
    .split('\n')
    .flatMap((text) => {
      const [, fn, file, line, column] = V8_FRAME.exec(text) ?? OTHER_FRAME.exec(text) ?? []
      return file ? { ...(fn && { fn }), file, line: Number(line), column: Number(column) } : []
    })
}

let ownFolder: string | undefined

/** A linked copy of the package is not under node_modules. */
function isOwn(file: string): boolean {
  return file.startsWith(
    (ownFolder ??= OWN_FILE.exec(allFrames(capture())[0]?.file ?? '')?.[1] ?? '\0'),
  )
}

export function appFrames(trace: Trace): Frame[] {
  return allFrames(trace)
    .filter(({ file }) => !(DEPENDENCY.test(file) || TOOLING.test(file) || isOwn(file)))
    .slice(0, KEPT_FRAMES)
    .map(({ fn, ...position }) => {
      // Stores and components are proxies, and V8 names their methods after that.
      const name = fn?.replace(/^(async )?(Proxy|Object)\./, '$1').replace(/ \[as .*/, '')
      return name && !/<(anonymous|computed)>/.test(name) ? { fn: name, ...position } : position
    })
}

/** In V8's form, which consoles link to the source through source maps. */
export function showFrames(frames: Frame[]): string {
  const lines = frames.map(({ fn, file, line, column }) => {
    const position = `${file}:${line}:${column}`
    return `\n    at ${fn ? `${fn} (${position})` : position}`
  })
  return lines.join('')
}
