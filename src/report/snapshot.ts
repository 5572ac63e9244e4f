import type { Redactor } from '../explain/redactor.js'
import { MAX_SHOWN_LENGTH } from '../explain/secret-text.js'
import type { Key } from '../schema/node.js'
import { SnapshotWriter, type Detail, type Snapshot } from './snapshot-writer.js'

export { NOTE, type Gap } from './snapshot-writer.js'

/** Tried in this order, until the copy is small enough. */
const LEVELS_OF_DETAIL: Detail[] = [
  { members: Infinity, depth: 100, textLength: MAX_SHOWN_LENGTH },
  { members: 20, depth: 4, textLength: 200 },
  { members: 8, depth: 2, textLength: 80 },
  { members: 0, depth: 0, textLength: 80 },
  { members: 8, depth: 1, textLength: 80, issues: 5 },
  { members: 0, depth: 0, textLength: 80, issues: 1 },
  // For an issue so deep that the way to it fills the snapshot.
  { members: 0, depth: 0, textLength: 80, issues: 1, omit: 'notes' },
  { members: 0, depth: 0, textLength: 80, issues: 1, omit: 'containers' },
]

/**
 * A JSON-safe, masked copy of at most 16 KB. The log keeps it in place of the value, which may change
 * or be huge. Parts without issues are left out first, so that the issues' paths still lead somewhere.
 */
export function takeSnapshot(value: unknown, issuePaths: Key[][], redactor: Redactor): Snapshot {
  for (const detail of LEVELS_OF_DETAIL) {
    try {
      return new SnapshotWriter(detail).write(value, issuePaths.slice(0, detail.issues), redactor)
    } catch {
      // Too large: try again with less.
    }
  }
  return { value: '‹unreadable›', gaps: [] }
}
