import type { Frame } from '../../../report/violation.js'
import type { DevServer } from '../../protocol.js'
import type { Panel } from './panel.js'
import { showDeclaration } from './provenance.js'
import { siteOf, type Row, type ShownFrame } from './row.js'
import { declarationOnDisk, editorUrl, sourceOnDisk } from './source-maps.js'

export interface Opener {
  /** Follows "Open it in". */
  place: string
  open(frame: ShownFrame): void
}

/** `locate` gives a position whose `file` is absolute, or relative to the server's root. */
type OpenInEditor = (locate: (server: DevServer) => Frame, label: string) => void

/** The page that a position is from. */
type Owner = Pick<Row, 'status' | 'page' | 'guard'>

/** Nothing without a dev server. The positions in an imported file are never acted on. */
function editorFor(panel: Panel, row: Owner): OpenInEditor | undefined {
  if (row.status === 'imported') return undefined
  const { guards, connection } = panel.log
  const served = guards.value.filter(
    ({ server, page }) => server && siteOf(page) === siteOf(row.page),
  )
  const guard = served.find(({ id }) => id === row.guard.id) ?? served[0]
  const server = guard?.server
  if (!server) return undefined
  return (locate, label) =>
    void panel.attempt('open the editor', async () => {
      await connection.download(guard.id, editorUrl(locate(server), server))
      return `Asked Vite to open ${label} in your editor.`
    })
}

/** The ways to open a row's frames, best first. */
export function openersFor(panel: Panel, row: Row): Opener[] {
  const { openSource } = panel.host
  const openInEditor = editorFor(panel, row)
  const openers: Opener[] = []
  if (openSource && row.status !== 'imported')
    openers.push({ place: 'Sources', open: ({ raw, original }) => openSource(raw, original) })
  if (openInEditor) {
    const open: Opener['open'] = ({ original, label }) =>
      openInEditor((server) => sourceOnDisk(original, server), label)
    openers.push({ place: 'your editor', open })
  }
  return openers
}

/** Only an editor can show where a type is declared: the browser is never sent that file. */
export function declarationOpener(
  panel: Panel,
  owner: Owner,
  declaredAt: Frame | undefined,
): (() => void) | undefined {
  const openInEditor = editorFor(panel, owner)
  if (!declaredAt || !openInEditor) return undefined
  const locate = (server: DevServer): Frame => declarationOnDisk(declaredAt, server)
  return () => openInEditor(locate, showDeclaration(declaredAt))
}
