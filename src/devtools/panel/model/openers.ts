import type { Panel } from './panel.js'
import type { Row, ShownFrame } from './row.js'
import { editorUrl } from './source-maps.js'

export interface Opener {
  place: string
  open(frame: ShownFrame): void
}

function originOf(page: string): string {
  return page.split('/', 3).join('/')
}

/** The ways to open a row's frames, best first. The positions in a file are never acted on. */
export function openersFor(panel: Panel, row: Row): Opener[] {
  if (row.origin === 'imported') return []
  const { host, log } = panel
  const served = log.guards.value.filter(
    ({ server, page }) => server && originOf(page) === originOf(row.page),
  )
  const guard = served.find(({ id }) => id === row.guard.id) ?? served[0]
  const openers: Opener[] = []
  if (host.openSource) {
    openers.push({
      place: 'Sources',
      open: ({ raw, original }) => host.openSource!(raw, original),
    })
  }
  if (guard) {
    const open: Opener['open'] = ({ original, label }) =>
      void panel.attempt('open the editor', async () => {
        await log.connection.download(guard.id, editorUrl(original, guard.server!))
        return `Asked Vite to open ${label} in your editor.`
      })
    openers.push({ place: 'your editor', open })
  }
  return openers
}
