import { clip } from '../../explain/words.js'
import { showReport, type Frame, type Violation } from '../../report/violation.js'
import { isRecord } from '../../schema/kinds.js'

const MAX_TEXT_LENGTH = 8000
const MAX_FRAMES = 3

/** A violation in the page, as far as the terminal shows it. */
export interface PageReport {
  /** All but the frames. */
  text: string
  stack: Frame[]
}

function readFrame(frame: unknown): Frame[] {
  if (!isRecord(frame)) return []
  const { fn, file, line, column } = frame
  if (typeof file !== 'string' || !Number.isInteger(line) || !Number.isInteger(column)) return []
  const flat = (text: string): string => clip(text, 500).replaceAll('\n', ' ')
  const position = { file: flat(file), line: line as number, column: column as number }
  return [typeof fn === 'string' ? { fn: flat(fn), ...position } : position]
}

/** Nothing if the data is no violation. Any page may send anything. */
export function readPageReport(data: unknown): PageReport | undefined {
  if (!isRecord(data) || typeof data.message !== 'string') return undefined
  const stack = Array.isArray(data.stack) ? data.stack.slice(0, MAX_FRAMES).flatMap(readFrame) : []
  try {
    return { text: clip(showReport(data as unknown as Violation), MAX_TEXT_LENGTH), stack }
  } catch {
    return undefined
  }
}
