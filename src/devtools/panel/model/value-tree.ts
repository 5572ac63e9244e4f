import type { ShownBody } from '../../../guard/coverage.js'
import type { Violation } from '../../../report/violation.js'
import type { LogEntry } from '../../protocol.js'
import {
  gapFinder,
  isContainer,
  markerText,
  memberOf,
  NOTE,
  pathKey,
  type Path,
} from './snapshot.js'

/** On the way to a fault, a larger container shows only its start and the faults' neighbours. */
const MAX_UNFOLDED = 12
const MAX_PREVIEW_LENGTH = 60

const ROOT_NAMES: Partial<Record<Violation['kind'], string>> = {
  argument: 'arguments',
  return: 'result',
  state: 'state',
  this: 'this',
}

export interface TreeLine {
  id: string
  depth: number
  key?: string
  text: string
  /** `string`, `number`, `boolean`, `null`, `container`, `marker`, or `more` for folded members. */
  look: string
  /** Absent for a leaf. */
  open?: boolean
  faults: string[]
  holdsFault: boolean
}

/** The issues' paths as a tree, which is walked alongside the value. */
interface FaultNode {
  faults: string[]
  below: Map<string, FaultNode>
}

/** A part of the value that is yet to become a line. */
interface PendingLine {
  path: Path
  value: unknown
  node?: FaultNode
  /** Stands for this many folded members of the container at `path`. */
  folded?: number
}

/** A snapshot, what is wrong in it, and what to call its root. */
export interface MarkedValue extends ShownBody {
  name: string
}

export function markedValueOf({ violation, comparisons, gaps }: LogEntry): MarkedValue {
  const faults = violation.issues.map(({ path, message }, index) => {
    const expected = comparisons[index]?.expected
    return { path, text: expected ? `expected ${expected}` : message }
  })
  return { name: ROOT_NAMES[violation.kind] ?? 'value', value: violation.value, gaps, faults }
}

function faultTree({ faults }: MarkedValue): FaultNode {
  const root: FaultNode = { faults: [], below: new Map() }
  for (const { path, text } of faults) {
    let node = root
    for (const key of path.map(String)) {
      if (!node.below.has(key)) node.below.set(key, { faults: [], below: new Map() })
      node = node.below.get(key)!
    }
    node.faults.push(text)
  }
  return root
}

function preview(value: unknown, nested = false): string {
  if (!isContainer(value)) return markerText(value) ? String(value) : JSON.stringify(value)
  const isList = Array.isArray(value)
  if (nested) return isList ? `Array(${value.length})` : '{…}'
  let text = ''
  for (const key in value) {
    if (text.length > MAX_PREVIEW_LENGTH || key === NOTE) {
      text += text ? ', …' : '…'
      break
    }
    text += `${text && ', '}${isList ? '' : `${key}: `}${preview(value[key], true)}`
  }
  return isList ? `[${text}]` : `{${text}}`
}

function membersOf({ path, value, node }: PendingLine, unfolded: boolean): PendingLine[] {
  const keys = [...new Set([...Object.keys(value as object), ...(node?.below.keys() ?? [])])]
  const folds = node && !unfolded && keys.length > MAX_UNFOLDED
  const members: PendingLine[] = []
  keys.forEach((key, index) => {
    const nearFault = [-1, 0, 1].some((offset) => node?.below.has(keys[index + offset]!))
    const last = members.at(-1)
    if (!folds || index < 3 || nearFault || key === NOTE)
      members.push({
        path: [...path, key],
        value: memberOf(value, key),
        node: node?.below.get(key),
      })
    else if (last?.folded) last.folded++
    else members.push({ path, value: key, folded: 1 })
  })
  return members
}

/**
 * The visible lines of a value, opened along the way to each fault.
 * `toggled` holds the ids of the lines that a person has opened or closed since.
 */
export function treeLines(marked: MarkedValue, toggled: Set<string>): TreeLine[] {
  const { value: root, name } = marked
  const gapAt = gapFinder(marked.gaps)
  const lines: TreeLine[] = []
  // A loop, since a value may be nested a thousand levels deep.
  const waiting: PendingLine[] = [{ path: [], value: root, node: faultTree(marked) }]
  for (let pending = waiting.pop(); pending; pending = waiting.pop()) {
    const { path, value, node, folded } = pending
    const id = pathKey(path)
    const common = { faults: node?.faults ?? [], holdsFault: Boolean(node?.below.size) }
    if (folded) {
      const text = `Show ${folded} more`
      lines.push({ ...common, id: `${id}+${value}`, depth: path.length + 1, text, look: 'more' })
      continue
    }
    const key = String(path.at(-1) ?? name)
    const line: TreeLine = {
      ...common,
      id,
      depth: path.length,
      key,
      text: 'missing',
      look: 'marker',
    }
    lines.push(line)
    if (isContainer(value)) {
      const hasMembers = common.holdsFault || Object.keys(value).length > 0
      const startsOpen = Boolean(node) || !path.length
      const open = hasMembers ? startsOpen !== toggled.has(id) : undefined
      const summary = Array.isArray(value) ? `Array(${value.length})` : ''
      Object.assign(line, { open, look: 'container', text: open ? summary : preview(value) })
      const unfolded = [...toggled].some((each) => each.startsWith(`${id}+`))
      if (open) for (const member of membersOf(pending, unfolded).reverse()) waiting.push(member)
    } else if (value !== undefined) {
      const isNote = key === NOTE && gapAt(path.slice(0, -1), { [NOTE]: value })
      if (isNote || (markerText(value) && gapAt(path, value))) line.text = String(value)
      else
        Object.assign(line, {
          text: JSON.stringify(value),
          look: value === null ? 'null' : typeof value,
        })
    }
  }
  return lines
}
