import { dirname, relative, resolve } from 'node:path'
import { originalPositionFor, TraceMap, type EncodedSourceMap } from '@jridgewell/trace-mapping'
import { normalizePath, type DevEnvironment } from 'vite'
import { clip } from '../../explain/words.js'
import { showViolation } from '../../report/console.js'
import type { Frame, Violation } from '../../report/violation.js'
import { isRecord } from '../../schema/kinds.js'
import { printable } from '../messages.js'

const MAX_MESSAGE_LENGTH = 8000
const MAX_FRAMES = 3

function readFrame(frame: unknown): Frame[] {
  if (!isRecord(frame)) return []
  const { fn, file, line, column } = frame
  if (typeof file !== 'string' || !Number.isInteger(line) || !Number.isInteger(column)) return []
  const flat = (text: string): string => clip(text, 500).replaceAll('\n', ' ')
  const position = { file: flat(file), line: line as number, column: column as number }
  return [typeof fn === 'string' ? { fn: flat(fn), ...position } : position]
}

/** Only modules that the server has already sent are looked at: a frame opens no file. */
async function toOriginal(frame: Frame, { config, moduleGraph }: DevEnvironment): Promise<Frame> {
  const { pathname, search } = new URL(frame.file)
  const path = pathname.startsWith(config.base) ? pathname.slice(config.base.length - 1) : pathname
  const module = await moduleGraph.getModuleByUrl(decodeURI(path) + search)
  if (!module?.file || !module.transformResult) return frame
  const show = (file: string): string => normalizePath(relative(config.root, file))
  const { map } = module.transformResult
  if (!map?.mappings) return { ...frame, file: show(module.file) }
  const { source, line, column } = originalPositionFor(new TraceMap(map as EncodedSourceMap), {
    line: frame.line,
    column: frame.column - 1,
  })
  if (line === null) return frame
  const file = source ? resolve(dirname(module.file), source) : module.file
  return { ...frame, file: show(file), line, column: column + 1 }
}

/** Prints what a page reports, in the order of arrival. Any page may send anything. */
export function createPrinter(environment: DevEnvironment): (report: unknown) => void {
  let queue = Promise.resolve()

  async function print(message: string, frames: Frame[]): Promise<void> {
    const stack = await Promise.all(
      frames.map((frame) => toOriginal(frame, environment).catch(() => frame)),
    )
    // Indented, no line of it can pass for one of Vite's own.
    const indented = clip(message, MAX_MESSAGE_LENGTH).replace(/\n(?! {2})/g, '\n  ')
    const text = showViolation({ message: indented, stack } as Violation)
    environment.config.logger.warn(printable(text))
  }

  return (report) => {
    if (!isRecord(report) || typeof report.message !== 'string') return
    const { message, stack } = report
    const frames = Array.isArray(stack) ? stack.slice(0, MAX_FRAMES).flatMap(readFrame) : []
    queue = queue.then(() => print(message, frames))
  }
}
