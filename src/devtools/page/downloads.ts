import { messageOf } from '../../schema/schema-error.js'
import type { Download } from '../protocol.js'

const downloads = /* @__PURE__ */ new Map<string, Download>()

/** Reads a script or a source map for the panel, which as an extension may not read any site. */
export function download(url: string): Download {
  const known = downloads.get(url)
  if (known) {
    if (!('pending' in known)) downloads.delete(url)
    return known
  }
  downloads.set(url, { pending: true })
  void fetch(url)
    .then(async (response) =>
      response.ok ? { text: await response.text() } : { failed: `status ${response.status}` },
    )
    .catch((thrown: unknown) => ({ failed: messageOf(thrown) }))
    .then((outcome) => downloads.set(url, outcome))
  return { pending: true }
}
