import { messageOf } from '../../schema/schema-error.js'
import type { Download } from '../protocol.js'

const downloads = /* @__PURE__ */ new Map<string, Download>()

/** Starts `work` on the first call with this key. The first call after its end gets the outcome. */
export function progressOf(key: string, work: () => Promise<string>): Download {
  const known = downloads.get(key)
  if (known) {
    if (!('pending' in known)) downloads.delete(key)
    return known
  }
  downloads.set(key, { pending: true })
  work().then(
    (text) => downloads.set(key, { text }),
    (thrown: unknown) => downloads.set(key, { failed: messageOf(thrown) }),
  )
  return { pending: true }
}

/** A browser's own words for a server that is down, such as "Failed to fetch", say nothing of what to do. */
function askServer(url: URL | string, options?: RequestInit): Promise<Response> {
  return fetch(url, options).catch((cause: unknown) => {
    throw new Error('The dev server does not answer. Start it, and try again.', { cause })
  })
}

/** Reads a script or a source map for the panel, which as an extension may not read any site. */
export function download(url: string): Download {
  return progressOf(url, async () => {
    const response = await askServer(url)
    if (!response.ok) throw new Error(`status ${response.status}`)
    return response.text()
  })
}

/** Gives the dev server's answer, or rejects with its reason. */
export async function postJson(url: URL | string, body: string): Promise<string> {
  const headers = { 'Content-Type': 'application/json' }
  const response = await askServer(url, { method: 'POST', headers, body })
  const text = await response.text()
  if (!response.ok) throw new Error(text || `The dev server answered ${response.status}.`)
  return text
}
