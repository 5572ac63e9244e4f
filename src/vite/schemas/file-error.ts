/** Why a schema file cannot be used. Whoever catches it adds the file's name. */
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

export function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split('\n')
  return { line: lines.length, column: lines.at(-1)!.length + 1 }
}
