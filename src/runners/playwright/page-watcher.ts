import type { Browser, BrowserContext, Frame } from '@playwright/test'
import type { Row } from '../../devtools/panel/model/row.js'
import { PROTOCOL_VERSION } from '../../devtools/protocol.js'
import { BINDING, clearGuards, sendNow, startReporting, type PageMessage } from './page-script.js'
import { ReceivedLog } from './received-log.js'

/** A frame that is busy or shows a dialog never answers. It has sent its violations by then. */
const ANSWER_TIMEOUT_MS = 3000
const DOWNLOAD_TIMEOUT_MS = 10_000

async function runIn(frames: Frame[], script: () => unknown): Promise<void> {
  let timer: NodeJS.Timeout | undefined
  const timeout = new Promise((resolve) => {
    timer = setTimeout(resolve, ANSWER_TIMEOUT_MS)
  })
  // A frame may navigate or close meanwhile.
  await Promise.race([Promise.allSettled(frames.map((frame) => frame.evaluate(script))), timeout])
  clearTimeout(timer)
}

/** With the context's cookies and credentials, but not through a page, which may be gone. */
async function download(context: BrowserContext, url: string): Promise<string> {
  const response = await context.request.get(url, { timeout: DOWNLOAD_TIMEOUT_MS })
  if (!response.ok()) throw new Error(`Status ${response.status()}`)
  return response.text()
}

/** Without its query, which may hold a secret. */
function addressOf(url: string): string {
  return url.replace(/[?#].*/s, '')
}

/** Listens to every page of one Playwright worker. It outlives a test, as a page may. */
export class PageWatcher {
  readonly log = new ReceivedLog()
  /** What was reported between tests. */
  readonly strays: Row[] = []
  private readonly contexts = new Set<BrowserContext>()
  private readonly visited = new Set<string>()

  /** A browser has no event for a new context, so its method is wrapped. `newPage` calls it too. */
  watchBrowser(browser: Browser): void {
    const newContext = browser.newContext.bind(browser)
    browser.newContext = async (options) => {
      const context = await newContext(options)
      await this.watchContext(context)
      return context
    }
  }

  async watchContext(context: BrowserContext): Promise<void> {
    if (this.contexts.has(context)) return
    this.contexts.add(context)
    context.on('close', () => this.contexts.delete(context))
    context.on('request', (request) => {
      if (request.isNavigationRequest()) this.visited.add(addressOf(request.url()))
    })
    // Source maps cannot be downloaded through a closed context.
    const close = context.close.bind(context)
    context.close = async (options) => {
      await runIn(this.frames([context]), sendNow)
      await this.log.read()
      await close(options)
    }
    await context.exposeFunction(BINDING, (message: string) =>
      this.log.add(JSON.parse(message) as PageMessage, (url) => download(context, url)),
    )
    await context.addInitScript(startReporting, PROTOCOL_VERSION)
  }

  /** Brings the log up to date with the pages that are open. */
  async refresh(): Promise<void> {
    await runIn(this.frames(), sendNow)
  }

  /** Empties the guards' own logs, so that a fault that happens again is sent as a new one. */
  async clearPages(): Promise<void> {
    await runIn(this.frames(), clearGuards)
  }

  /** The addresses that were loaded since the last call, or are still shown. */
  takeVisited(): string[] {
    const shown = this.frames().map((frame) => addressOf(frame.url()))
    const addresses = new Set([
      ...this.visited,
      ...shown.filter((url) => /^(https?|file):/.test(url)),
    ])
    this.visited.clear()
    return [...addresses]
  }

  private frames(contexts = [...this.contexts]): Frame[] {
    const frames = contexts.flatMap((context) => context.pages()).flatMap((page) => page.frames())
    // A lazy iframe has no address, and no document that could answer.
    return frames.filter((frame) => frame.url() !== '')
  }
}
