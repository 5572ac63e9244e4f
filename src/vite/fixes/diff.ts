import type { DiffLine } from '../../devtools/fix-protocol.js'
import { applyEdits, inOrder, type Edit } from './edits.js'

const CONTEXT_LINES = 2
const LINE_END = /\r\n|\r|\n/

/** Edits that touch the same lines, from `first` to `last`, counted from 0. */
interface Block {
  first: number
  last: number
  edits: Edit[]
}

/** The whole file as a diff. The edits say which lines differ, so there is nothing to search for. */
function allLines(text: string, edits: Edit[]): DiffLine[] {
  const lines = text.split(LINE_END)
  const starts = [
    0,
    ...Array.from(text.matchAll(/\r\n|\r|\n/g), (end) => end.index + end[0].length),
  ]
  const lineAt = (offset: number): number => starts.findLastIndex((start) => start <= offset)

  const blocks: Block[] = []
  for (const edit of inOrder(edits)) {
    const first = lineAt(edit.start)
    if (blocks.at(-1)?.last !== first) blocks.push({ first, last: first, edits: [] })
    blocks.at(-1)!.last = lineAt(edit.end)
    blocks.at(-1)!.edits.push(edit)
  }

  const diff = lines.map((line, index): DiffLine[] => [
    { kind: 'same', text: line, line: index + 1 },
  ])
  for (const { first, last, edits } of blocks) {
    const start = starts[first]!
    const moved = edits.map((edit) => ({
      ...edit,
      start: edit.start - start,
      end: edit.end - start,
    }))
    const edited = applyEdits(text.slice(start, starts[last]! + lines[last]!.length), moved)
    const added = edited.split(LINE_END).map((line): DiffLine => ({ kind: 'added', text: line }))
    // An edit that only adds lines leaves the one before or after them as it is.
    if (first === last && added[0]!.text === lines[first]) diff[last]!.push(...added.slice(1))
    else if (first === last && added.at(-1)!.text === lines[first])
      diff[first]!.unshift(...added.slice(0, -1))
    else {
      for (const [line] of diff.slice(first, last + 1)) line!.kind = 'removed'
      diff[last]!.push(...added)
    }
  }
  // The end of the last line starts no new one.
  return diff.slice(0, lines.at(-1) ? undefined : -1).flat()
}

/** The changed lines, in groups with a few unchanged ones around each. */
export function hunksOf(text: string, edits: Edit[]): DiffLine[][] {
  const lines = allLines(text, edits)
  const isShown = (index: number): boolean =>
    lines
      .slice(Math.max(index - CONTEXT_LINES, 0), index + CONTEXT_LINES + 1)
      .some(({ kind }) => kind !== 'same')
  const hunks: DiffLine[][] = []
  for (const [index, line] of lines.entries()) {
    if (!isShown(index)) continue
    if (index === 0 || !isShown(index - 1)) hunks.push([])
    hunks.at(-1)!.push(line)
  }
  return hunks
}
