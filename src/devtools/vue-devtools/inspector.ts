import type { setupDevToolsPlugin } from '@vue/devtools-api'
import { watch } from 'vue'
import type { TypesStatus } from '../../guard/coverage.js'
import type { Mode } from '../../report/violation.js'
import { sendInPage } from '../page-host.js'
import { Connection } from '../panel/model/connection.js'
import { groupByCause } from '../panel/model/echoes.js'
import { LiveLog } from '../panel/model/live-log.js'
import { MODES } from '../panel/model/messages.js'
import {
  fromWords,
  showDeclaration,
  showOriginPath,
  showSource,
} from '../panel/model/provenance.js'
import { firstIssueOf, framesOf, type Row } from '../panel/model/row.js'
import { mergeStatuses, summaryOf } from '../types-status.js'

type Api = Parameters<Parameters<typeof setupDevToolsPlugin>[1]>[0]
type State = Record<string, { key: string; value: unknown }[]>

const ID = 'storeguard-log'
const MODE_NODE = 'mode'
const TYPES_NODE = 'types'
const POLL_MS = 1000
const ICONS: Record<Mode, string> = { warn: 'warning', throw: 'error', bypass: 'visibility-off' }
const COLORS: Record<Mode, number> = { warn: 0x7d5100, throw: 0xb3261e, bypass: 0x585d65 }

interface TreeNode {
  id: string
  label: string
  tags: { label: string; textColor: number; backgroundColor: number }[]
}

const MENDED = { label: 'mended', textColor: 0xffffff, backgroundColor: 0x146c2e }

function tag(label: string, mode: Mode): TreeNode['tags'][number] {
  return { label, textColor: 0xffffff, backgroundColor: COLORS[mode] }
}

/** Vue DevTools takes a `_custom` key as an instruction, and renders its text as markup. */
function inert(value: unknown): unknown {
  const text = JSON.stringify(value)
  return text.includes('"_custom"') ? text : value
}

function nodeOf(row: Row): TreeNode {
  const { subject, kind, count, mode, mended } = row.violation
  return {
    id: row.key,
    label: `${subject}${count > 1 ? ` ×${count}` : ''}: ${firstIssueOf(row)}`,
    tags: mended ? [tag(kind, 'bypass'), MENDED] : [tag(kind, mode)],
  }
}

/** There is a node for the types only while there is something to say. */
function typesNodes(status: TypesStatus): TreeNode[] {
  const summary = summaryOf(status)
  const color = status.state === 'reading' ? 'bypass' : 'warn'
  return summary ? [{ id: TYPES_NODE, label: 'Types', tags: [tag(summary, color)] }] : []
}

function typesStateOf({ state, reading, problems, skipped }: TypesStatus): State {
  const sections: State = { Types: [{ key: 'state', value: state }] }
  if (reading.length) sections.Types!.push({ key: 'reading', value: reading.join(', ') })
  if (skipped) sections.Types!.push({ key: 'values unchecked', value: skipped })
  for (const [index, { cause, files }] of problems.entries()) {
    sections[`Problem ${index + 1}`] = [
      { key: 'cause', value: cause },
      { key: 'files', value: files.join(', ') },
    ]
  }
  return sections
}

function provenanceOf({ violation: { origin, declaredAt } }: Row): State {
  const state: State = {}
  if (origin) {
    const path = showOriginPath(origin)
    const value = showSource(origin) + (path && `, at ${path}`)
    state.Origin = [{ key: fromWords(origin).toLowerCase(), value }]
  }
  if (declaredAt)
    state['Declared at'] = [{ key: declaredAt.fn ?? 'type', value: showDeclaration(declaredAt) }]
  return state
}

function stateOf(row: Row): State {
  const { subject, kind, type, count, value, issues } = row.violation
  return {
    Issues: issues.map(({ message }, index) => ({
      key: row.comparisons[index]?.place || 'value',
      value: message,
    })),
    ...provenanceOf(row),
    Violation: Object.entries({ subject, kind, type, count, value: inert(value) }).map(
      ([key, value]) => ({ key, value }),
    ),
    Stack: framesOf(row).map(({ raw, path, original }, index) => ({
      key: `${index + 1} ${raw.fn ?? '(anonymous)'}`,
      value: `${path}:${original.line}`,
    })),
  }
}

/**
 * The log and the mode switch in Vue DevTools' own widgets, which unlike a tab also work in its
 * browser extension and its separate window. Returns a function that stops it.
 */
export function addInspector(api: Api): () => void {
  const log = new LiveLog(new Connection({ send: sendInPage }))
  const typesStatus = (): TypesStatus =>
    mergeStatuses(log.guards.value.flatMap((guard) => guard.typesStatus ?? []))
  async function pin(mode: Mode | null): Promise<void> {
    await log.pin(log.guards.value, '', mode)
  }
  api.addInspector({
    id: ID,
    label: 'Storeguard log',
    icon: 'verified-user',
    treeFilterPlaceholder: 'Filter violations',
    actions: [
      ...(Object.keys(MODES) as Mode[]).map((mode) => ({
        icon: ICONS[mode],
        tooltip: MODES[mode],
        action: () => pin(mode),
      })),
      { icon: 'undo', tooltip: "Follow the app's mode", action: () => pin(null) },
      { icon: 'block', tooltip: 'Clear', action: () => log.clear(log.guards.value) },
    ],
  })

  api.on.getInspectorTree((payload) => {
    if (payload.inspectorId !== ID) return
    const modes = new Set(log.guards.value.map(({ mode }) => mode))
    const filter = (payload.filter ?? '').toLowerCase()
    const matches = ({ label }: TreeNode): boolean => label.toLowerCase().includes(filter)
    const causes = groupByCause(log.rows.value)
      .map(({ cause, echoes }) => ({ ...nodeOf(cause), children: echoes.map(nodeOf) }))
      .filter((node) => matches(node) || node.children.some(matches))
    payload.rootNodes = [
      { id: MODE_NODE, label: 'Mode', tags: Array.from(modes, (mode) => tag(MODES[mode], mode)) },
      ...typesNodes(typesStatus()),
      ...causes.reverse(),
    ]
  })

  api.on.getInspectorState((payload) => {
    if (payload.inspectorId !== ID) return
    const row = log.rows.value.find(({ key }) => key === payload.nodeId)
    const modes = log.guards.value.map(({ name, mode, pinned }) => [
      name,
      [
        { key: 'mode', value: mode },
        ...pinned.map((each) => ({ key: `set for ${each.scope || 'all'}`, value: each.mode })),
      ],
    ])
    if (payload.nodeId === TYPES_NODE) payload.state = typesStateOf(typesStatus())
    else payload.state = row ? stateOf(row) : Object.fromEntries(modes)
  })

  const unwatch = watch([log.guards, () => log.rows.value.map((row) => row.late.sources)], () => {
    api.sendInspectorTree(ID)
    api.sendInspectorState(ID)
  })
  void log.refresh()
  const timer = setInterval(() => void log.refresh(), POLL_MS)
  return () => {
    clearInterval(timer)
    unwatch()
  }
}
