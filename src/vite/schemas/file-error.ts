import { relative } from 'node:path'
import { normalizePath } from 'vite'
import { printable } from '../messages.js'

/** Why a schema file or the ignore file cannot be used. `problemIn` adds the file's name. */
export class FileError extends Error {
  constructor(
    reason: string,
    /** Counted from 1. */
    readonly position?: Position,
  ) {
    super(reason)
  }
}

export interface Position {
  line: number
  column: number
}

/** A `FileError` with its file, ready to be shown. */
export interface FileProblem {
  path: string
  position?: Position
  /** Starts with the file's name and line. */
  message: string
}

export function problemIn(
  path: string,
  root: string,
  cause: string,
  position?: Position,
): FileProblem {
  const suffix = position ? `:${position.line}:${position.column}` : ''
  const message = printable(`${normalizePath(relative(root, path))}${suffix}: ${cause}`)
  return { path, position, message }
}

/** Turns offsets in the text into positions. Each answer takes a binary search, not a scan. */
export function positionFinder(text: string): (offset: number) => Position {
  const lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)]
  return (offset) => {
    let first = 0
    let last = lineStarts.length - 1
    while (first < last) {
      const middle = Math.ceil((first + last) / 2)
      if (lineStarts[middle]! <= offset) first = middle
      else last = middle - 1
    }
    return { line: first + 1, column: offset - lineStarts[first]! + 1 }
  }
}

export function positionAt(text: string, offset: number): Position {
  return positionFinder(text)(offset)
}
