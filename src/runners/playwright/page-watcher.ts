import { setTimeout as sleep } from 'node:timers/promises'
import type { Browser, BrowserContext, Frame, Request } from '@playwright/test'
import type { Row } from '../../devtools/panel/model/row.js'
import { PROTOCOL_VERSION } from '../../devtools/protocol.js'
import { WAIT_PATH } from '../../inferred/messages.js'
import { BINDING, clearGuards, sendNow, startReporting, type PageMessage } from './page-script.js'
import { ReceivedLog } from './received-log.js'

/** A frame that is busy or shows a dialog never answers. It has sent its violations by then. */
const ANSWER_TIMEOUT_MS = 3000
const DOWNLOAD_TIMEOUT_MS = 10_000
/** It leaves room in Playwright's 30 s for the end of a test. docs/testing.md states it. */
const TYPES_TIMEOUT_MS = 20_000
const POLL_MS = 100

/** Gives the answers of the frames that have answered in time. */
async function runIn<T>(frames: Frame[], script: () => T): Promise<Awaited<T>[]> {
  let timer: NodeJS.Timeout | undefined
  const timeout = new Promise((resolve) => {
    timer = setTimeout(resolve, ANSWER_TIMEOUT_MS)
  })
  const answers: Awaited<T>[] = []
  const asked = frames.map(async (frame) => answers.push(await frame.evaluate(script)))
  // A frame may navigate or close meanwhile.
  await Promise.race([Promise.allSettled(asked), timeout])
  clearTimeout(timer)
  return answers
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
  /** The requests by which pages are waiting for their types now. */
  private readonly waits = new Set<Request>()
  /** The files whose types we have waited for in vain, during this test. */
  private unread: string[] = []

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
      if (addressOf(request.url()).endsWith(`/${WAIT_PATH}`)) this.waits.add(request)
    })
    context.on('requestfinished', (request) => this.waits.delete(request))
    context.on('requestfailed', (request) => this.waits.delete(request))
    // Source maps cannot be downloaded through a closed context.
    const close = context.close.bind(context)
    context.close = async (options) => {
      await this.refresh([context])
      await this.log.read()
      await close(options)
    }
    await context.exposeFunction(BINDING, (message: string) =>
      this.log.add(JSON.parse(message) as PageMessage, (url) => download(context, url)),
    )
    await context.addInitScript(startReporting, PROTOCOL_VERSION)
  }

  /** Brings the log up to date with the pages that are open, and waits for their late checks. */
  async refresh(contexts?: BrowserContext[]): Promise<void> {
    const deadline = Date.now() + TYPES_TIMEOUT_MS
    const send = async (): Promise<string[]> =>
      (await runIn(this.frames(contexts), sendNow)).flatMap((files) => files ?? [])
    let reading = await send()
    while (reading.length && !this.unread.length) {
      await sleep(POLL_MS)
      reading = await send()
      if (Date.now() > deadline) this.unread = reading
    }
  }

  /** Why the pages' types were not checked, if that is so. */
  typesProblem({ hasFailed }: { hasFailed: boolean }): string | undefined {
    if (this.log.compilerFailure) return this.log.compilerFailure
    if (this.unread.length)
      return `Those of ${this.unread.join(', ')} have not come in ${TYPES_TIMEOUT_MS / 1000} s. The page must be able to reach the dev server's ${WAIT_PATH}, or its socket.`
    // Playwright's own error says only that the page did not load.
    if (hasFailed && this.waits.size)
      return 'The page was still waiting for the compiler when the test ended. If the app needs longer, raise the timeout of the test.'
    return undefined
  }

  forgetTypesProblem(): void {
    this.log.compilerFailure = undefined
    this.unread = []
    this.waits.clear()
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
