import type { Frame } from '../../../report/violation.js'
import type { LogEntry } from '../../protocol.js'
import { shortPath } from './file-names.js'
import type { TypeSchema } from './messages.js'

/** A position in the original source. `file` is a URL, as in a frame. */
export type OriginalPosition = Omit<Frame, 'fn'>

/**
 * One violation in the panel. A row is replaced when it changes, so the list can be frozen and
 * compared cheaply.
 */
export interface Row extends LogEntry {
  key: string
  /** For an echo: the key of its cause's row, which may be gone. */
  causeKey?: string
  /** A preserved row is of a page that is gone, and an imported one is from a file. */
  status: 'live' | 'preserved' | 'imported'
  page: string
  guard: { id: string; name: string }
  /** What arrives after the row. Reactive, and shared by the row's later versions. */
  late: {
    /** For each frame of the stack; null where no source map covers it. */
    sources?: (OriginalPosition | null)[]
    /** Null if there is none to be had. */
    schema?: TypeSchema | null
  }
}

export interface ShownFrame {
  raw: Frame
  original: OriginalPosition
  /** `src/stores/cart.ts`. */
  path: string
  /** `cart.ts:14`. A name that says nothing comes with its folder: `users/index.vue:3`. */
  label: string
}

/** In a bundle, only the source map tells the app's frames from those of its dependencies. */
const DEPENDENCY = /\/node_modules\/|\/dist\/storeguard-[\w-]+\.js$/

/** `http://localhost:5173`. */
export function siteOf(page: string): string {
  return page.split('/', 3).join('/')
}

export function pathnameOf(file: string): string {
  // `URL` would take a Windows drive for a scheme.
  if (/^[a-z]:[\\/]/i.test(file)) return file.replaceAll('\\', '/')
  try {
    return decodeURIComponent(new URL(file).pathname)
  } catch {
    return file
  }
}

function* eachFrame({ violation, late }: Row): Generator<ShownFrame, undefined> {
  for (const [index, raw] of violation.stack.entries()) {
    const original = late.sources?.[index] ?? raw
    const pathname = pathnameOf(original.file)
    if (DEPENDENCY.test(pathname)) continue
    const path = pathname.replace(/^\/(@fs\/(?=[a-z]:)|@fs(?=\/))?/i, '') || '(index)'
    yield { raw, original, path, label: `${shortPath(path)}:${original.line}` }
  }
}

export function framesOf(row: Row): ShownFrame[] {
  return [...eachFrame(row)]
}

/** The innermost of the app's frames. */
export function locationOf(row: Row): ShownFrame | undefined {
  return eachFrame(row).next().value
}

/** The message's first line without the subject: "argument 1 is not an Item". */
export function headlineOf({ violation: { message, subject } }: Row): string {
  const [line = ''] = message.split('\n', 1)
  return line.startsWith(`${subject}: `) ? line.slice(subject.length + 2) : line
}

export function firstIssueOf(row: Row): string {
  return row.violation.message.split('\n', 2)[1]?.trim() ?? headlineOf(row)
}
