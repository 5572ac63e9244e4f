// The `path` of an ignore rule: `items[].qty`, `form.*`, `[0].name`, `headers["content-type"]`.
import type { Key } from '../../schema/node.js'

export type Segment = { matches: 'any index' | 'any key' } | { matches: 'key'; key: string }

export type PathPattern = Segment[]

const SEGMENT = /\[(?<index>\d*)\]|\[(?<quoted>"(?:[^"\\]|\\.)*")\]|(?:^|\.)(?<name>[^.[\]"\s]+)/y

function unreadable(text: string, index: number): SyntaxError {
  return new SyntaxError(
    `Cannot read the path ${JSON.stringify(text)} at position ${index + 1}. Paths look like items[].qty, form.*, [0].name or headers["x y"].`,
  )
}

/** Throws a `SyntaxError` that names the position. */
export function parsePathPattern(text: string): PathPattern {
  const pattern: PathPattern = []
  const segment = new RegExp(SEGMENT)
  while (segment.lastIndex < text.length) {
    const start = segment.lastIndex
    const groups = segment.exec(text)?.groups
    if (!groups) throw unreadable(text, start)
    const { index, quoted, name } = groups
    if (index === '') {
      pattern.push({ matches: 'any index' })
    } else if (name === '*') {
      pattern.push({ matches: 'any key' })
    } else {
      // `user*` would be taken for a wildcard by its author, and never match.
      if (name?.includes('*')) throw unreadable(text, text.indexOf('*', start))
      try {
        pattern.push({ matches: 'key', key: index ?? name ?? (JSON.parse(quoted!) as string) })
      } catch {
        throw unreadable(text, start)
      }
    }
  }
  return pattern
}

/** The text that `parsePathPattern` reads as this pattern. */
export function showPathPattern(pattern: PathPattern): string {
  const parts = pattern.map((segment) => {
    if (segment.matches !== 'key') return segment.matches === 'any index' ? '[]' : '.*'
    const { key } = segment
    if (/^\d+$/.test(key)) return `[${key}]`
    return /^[\p{L}\d_$-]+$/u.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`
  })
  return parts.join('').replace(/^\./, '')
}

/** Whether the path is the pattern's, or lies below it. */
export function matchesPath(pattern: PathPattern, path: Key[]): boolean {
  if (path.length < pattern.length) return false
  return pattern.every((segment, level) => {
    if (segment.matches === 'key') return String(path[level]) === segment.key
    return segment.matches === 'any key' || typeof path[level] === 'number'
  })
}
