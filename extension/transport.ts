import { askFrames } from '../src/devtools/ask-frames.js'
import type { Host } from '../src/devtools/panel/host.js'
import { PROTOCOL_VERSION } from '../src/devtools/protocol.js'

const PATIENCE_MS = 10_000
const FRAME_SEARCH_MS = 2000

const { inspectedWindow } = chrome.devtools

/** Gives nothing where the frame is gone, or is one that extensions may not inspect. */
function evaluate(code: string, frameURL?: string): Promise<unknown[]> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('The page does not answer.')), PATIENCE_MS)
    const done = (...[replies]: unknown[]): void => {
      clearTimeout(timer)
      resolve(Array.isArray(replies) ? replies : [])
    }
    if (frameURL) inspectedWindow.eval(code, { frameURL }, done)
    else inspectedWindow.eval(code, done)
  })
}

/** The documents that the top window cannot reach by itself. Only Chromium can list them. */
async function findForeignFrames(): Promise<string[]> {
  if (!inspectedWindow.getResources) return []
  const [origin] = await evaluate('[location.origin]')
  const resources = await new Promise<{ url: string; type?: string }[]>((resolve) =>
    inspectedWindow.getResources(resolve),
  )
  const urls = resources.flatMap(({ url, type }) => (type === 'document' ? url : []))
  return [...new Set(urls)].filter((url) => /^https?:/.test(url) && !url.startsWith(`${origin}/`))
}

/** Evaluating in the inspected page needs no permission, content script or worker. */
export function createTransport(): Host['send'] {
  let frames: string[] = []
  async function watchFrames(): Promise<void> {
    frames = await findForeignFrames().catch(() => frames)
    setTimeout(watchFrames, FRAME_SEARCH_MS)
  }
  void watchFrames()

  return async (request) => {
    // The request goes in as a string literal, so nothing in it can run.
    const code = `(${askFrames})(window, ${PROTOCOL_VERSION}, ${JSON.stringify(request)})`
    const others = frames.map((url) => evaluate(code, url).catch(() => []))
    return (await Promise.all([evaluate(code), ...others])).flat()
  }
}
