import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { chromium } from 'playwright-core'
import { chromiumPath, QUIET_FLAGS } from './chromium.ts'
import { until } from './until.ts'

export const EXTENSION = fileURLToPath(new URL('../../dist/extension', import.meta.url))

/** Brings a panel of DevTools to the front, by the end of its id: "Storeguard", "console". */
export function showPanel(devtools, name) {
  // As a string, since Vitest would rewrite the import.
  const script = `import('./ui/legacy/legacy.js').then(async ({ InspectorView }) => {
    if (!document.querySelector('.root-view')) return false
    const view = InspectorView.InspectorView.instance()
    const id = view.tabbedPane.tabIds().find((id) => id.endsWith(${JSON.stringify(name)}))
    if (id) await view.showPanel(id)
    return Boolean(id)
  })`
  return until(`the ${name} tab`, () => devtools.evaluate(script).catch(() => false))
}

/**
 * Opens `url` in a Chromium that has the built extension, and real DevTools on it.
 * `before(page)` runs while DevTools is still closed. `panel` is the frame of the Storeguard panel.
 */
export async function openDevtools(url, { before, size = '1400,900', args = [] } = {}) {
  // Makes Playwright treat the DevTools window as a page. An internal, hence the pinned version.
  process.env.PW_CHROMIUM_ATTACH_TO_OTHER = '1'
  const profile = mkdtempSync(join(tmpdir(), 'storeguard-chromium-'))
  const context = await chromium.launchPersistentContext(profile, {
    executablePath: chromiumPath(),
    viewport: null,
    colorScheme: null,
    ignoreDefaultArgs: ['--disable-extensions'],
    args: [
      ...QUIET_FLAGS,
      `--window-size=${size}`,
      `--disable-extensions-except=${EXTENSION}`,
      `--load-extension=${EXTENSION}`,
      ...args,
    ],
  })
  async function close() {
    await context.close()
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 })
  }

  try {
    const page = await context.newPage()
    await page.goto(url)
    await before?.(page)
    const { targetInfo } = await (await context.newCDPSession(page)).send('Target.getTargetInfo')
    const browser = await context.browser().newBrowserCDPSession()
    await browser.send('Target.openDevTools', { targetId: targetInfo.targetId })
    const devtools = await until('DevTools', () =>
      context.pages().find((each) => each.url().startsWith('devtools:')),
    )
    await showPanel(devtools, 'Storeguard')
    const panel = await until('the panel', () =>
      devtools.frames().find((frame) => frame.url().endsWith('/panel.html')),
    )
    await panel.getByRole('tablist').waitFor()
    return { context, page, devtools, panel, close }
  } catch (error) {
    await close()
    throw error
  }
}
