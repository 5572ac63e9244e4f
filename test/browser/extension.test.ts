import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { unzipSync } from 'fflate'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { EXTENSION, openDevtools, showPanel } from '../support/devtools.ts'
import { hostOf, tryTabs } from '../support/hosts.ts'
import { serveLibrary } from '../support/library.ts'
import { axeFindings, eventually, partsOf, paste } from '../support/panel.ts'
import { lineOf, serveShop } from '../support/shop.ts'
import { until } from '../support/until.ts'

const ADD_LINE = lineOf('shop-view.vue', 'cart.add(')

let shop, bundled, browser, page, devtools, panel, ui

beforeAll(async () => {
  shop = await serveShop()
  bundled = await serveShop({ built: true })
  browser = await openDevtools(shop.url, { before: addBadItem })
  ;({ page, devtools, panel } = browser)
  ui = partsOf(panel)
})

afterAll(async () => {
  await browser?.close()
  await shop?.close()
  await bundled?.close()
})

function addBadItem(scope = page) {
  return scope.getByRole('button', { name: 'Add a bad item' }).click()
}

/** Loads a page with no pinned mode, and waits until the panel has let go of the last one. */
async function visit(url = shop.url) {
  await showPanel(devtools, 'Storeguard')
  await page.evaluate(() => sessionStorage.clear())
  await page.goto(url)
  await page.waitForFunction('window.cart')
  await eventually(ui.text).toContain('No violations')
}

/** The file and line that the Sources panel shows. */
function shownSource() {
  return devtools.evaluate(`import('./panels/sources/sources.js').then(({ SourcesPanel }) => {
    const view = SourcesPanel.SourcesPanel.instance().sourcesView()
    const state = view.currentSourceFrame()?.textEditor.state
    const line = state?.doc.lineAt(state.selection.main.head)
    return line && view.currentUISourceCode().name() + ':' + line.number + ' ' + line.text.trim()
  })`)
}

describe('in Chromium DevTools', () => {
  test('shows an earlier and a live violation, then throws, then bypasses', async () => {
    await eventually(ui.subjects).toEqual(['cart.add'])
    await page.evaluate('cart.setCoupon(5)')
    await eventually(ui.subjects).toEqual(['cart.setCoupon', 'cart.add'])

    await ui.mode('Throw').check()
    await eventually(() => page.evaluate('_t.mode')).toBe('throw')
    await addBadItem()
    expect(await page.locator('output').textContent()).toBe('ViolationError')
    await eventually(() => ui.row('cart.add').locator('.count').innerText()).toBe('2')

    await ui.mode('Bypass').check()
    await eventually(() => page.evaluate('_t.mode')).toBe('bypass')
    await ui.button('Clear').click()
    await eventually(ui.text).toContain('Nothing is being checked')
    await addBadItem()
    expect(await page.locator('output').textContent()).toBe('added 2')
    expect(await page.evaluate('_t.violations()')).toEqual([])
    expect(await ui.rows.count()).toBe(0)
  })

  test('opens the right statement in Sources under Vite, before and after a reload', async () => {
    await ui.mode('Warn').check()
    await eventually(() => page.evaluate('_t.mode')).toBe('warn')
    await addBadItem()
    await ui.row(ADD_LINE).getByText(ADD_LINE).click()
    await eventually(shownSource).toMatch(/^shop-view.vue:\d+ cart.add\(/)
    // A reload can change whether DevTools opens the served file or its original.
    await page.reload()
    await page.waitForFunction('window.cart')
    await page.evaluate('cart.restock([{}])')
    await showPanel(devtools, 'Storeguard')
    await ui.rows.getByText(lineOf('stores.ts', 'this.items = items')).click()
    await eventually(shownSource).toMatch(/^stores.ts:\d+ this.items = items/)
  })

  test('keeps a chosen mode for the first check after a reload, and tells the console once', async () => {
    await visit()
    await ui.mode('Throw').check()
    await ui.button('Reset global').waitFor()
    const told = []
    page.on(
      'console',
      (message) => message.text().includes('keeps the mode') && told.push(message.text()),
    )
    await page.goto(`${shop.url}?fault-at-start`)
    await eventually(ui.subjects).toEqual(['cart.setCoupon'])
    expect(await page.evaluate('atStart')).toBe('ViolationError')
    expect(told).toEqual([expect.stringContaining('throw for all of _t')])

    await ui.button('Reset global').click()
    await eventually(() => ui.mode('Warn').isChecked()).toBe(true)
    await page.reload()
    await eventually(() => page.evaluate('window.atStart')).toBe('returned')
  })

  test('opens the original line of a bundle in Sources, without the frames of dependencies', async () => {
    await visit(bundled.url)
    await addBadItem()
    await ui.row(ADD_LINE).click()
    expect(await ui.details.getByRole('listitem').count()).toBe(1)
    await ui.details.getByRole('listitem').getByRole('button').first().click()
    await eventually(shownSource).toContain(`${ADD_LINE} cart.add({ SKU`)
  })

  test('leads from the console entry to the original line', async () => {
    await visit()
    await page.evaluate('cart.restock([{}])')
    await showPanel(devtools, 'console')
    const line = lineOf('stores.ts', 'this.items = items')
    const entry = devtools.locator('.console-message-text', { hasText: '[storeguard] cart:' })
    await entry.locator('.devtools-link', { hasText: line }).click()
    await eventually(shownSource).toBe(`${line} this.items = items`)
  })

  test('copies and exports, though a panel has no permissions', async () => {
    await visit()
    await addBadItem()
    await ui.row(ADD_LINE).click()
    await ui.button('Copy as Markdown').click()
    await eventually(ui.text).toContain('Copied as Markdown')
    expect(await paste(page)).toContain(`at onSubmit (${ADD_LINE}:`)

    const [download] = await Promise.all([
      devtools.waitForEvent('download'),
      ui.button('Export log').click(),
    ])
    expect(JSON.parse(readFileSync(await download.path(), 'utf8')).entries).toHaveLength(1)
  })

  test('preserves rows, with their lines and schemas, only when asked', async () => {
    await visit()
    await panel.getByLabel('Preserve log').check()
    await addBadItem()
    await ui.row(ADD_LINE).waitFor()
    await page.evaluate('cart.setCoupon(5)')
    await ui.row('cart.setCoupon').waitFor()
    await page.goto(`${shop.url}plain.html`)
    await ui.row('earlier page').filter({ hasText: ADD_LINE }).click()
    await eventually(() => ui.details.innerText()).toContain('"minimum": 1')
    await panel.getByLabel('Preserve log').uncheck()
    await ui.button('Clear').click()
    await eventually(() => ui.rows.count()).toBe(0)
  })

  test('reaches guards in frames of the same and of another origin', async () => {
    await visit()
    for (const src of [`${shop.url}index.html`, bundled.url]) {
      await page.evaluate(
        (src) => document.body.append(Object.assign(document.createElement('iframe'), { src })),
        src,
      )
    }
    const frames = await until(
      'the frames',
      () => page.frames().length === 3 && page.frames().slice(1),
    )
    for (const frame of frames) await addBadItem(frame)
    await eventually(() => ui.row(ADD_LINE).count()).toBe(2)

    await panel
      .getByLabel('Guard', { exact: true })
      .selectOption({ label: `_t in ${new URL(bundled.url).host}/` })
    await eventually(() => ui.rows.count()).toBe(1)
    await ui.mode('Throw').check()
    const modes = () => Promise.all(page.frames().map((frame) => frame.evaluate('_t.mode')))
    await eventually(modes).toEqual(['warn', 'warn', 'throw'])
  })

  test('sends a name with quotes and backticks to the page as text', async () => {
    await visit()
    const name = '"\'`${window.ran = 1}`\\</script>\u2028'
    await page.evaluate((name) => {
      const core = window._t[Symbol.for('storeguard.core')]
      core.stores.set(name, { ...core.stores.get('session'), id: name })
    }, name)
    await ui.tab('Stores').click()
    await panel.getByRole('row', { name: 'window.ran' }).getByRole('combobox').selectOption('throw')
    await eventually(() =>
      page.evaluate((name) => window.outcome(() => window._t('null', name)(1)), name),
    ).toBe('ViolationError')
    expect(await page.evaluate('window.ran')).toBeUndefined()
    await ui.tab('Violations').click()
  })

  test('says what is wrong with a page that it cannot talk to, and recovers', async () => {
    await visit()
    await page.goto(`${shop.url}plain.html`)
    await eventually(ui.text).toContain('Storeguard is not running on this page')
    expect(await ui.mode('Throw').isDisabled()).toBe(true)
    expect(await axeFindings(panel)).toEqual([])
    await page.evaluate('window.__STOREGUARD__ = { version: 2 }')
    await eventually(ui.text).toContain('It speaks protocol version 2, and this panel version 1')
    await page.evaluate(
      `window.__STOREGUARD__ = { version: 1, request: () => '{"version":1,"result":[' }`,
    )
    await eventually(ui.text).toContain("cannot read this page's answers")
    await visit()
  })

  test('opens the editor, ignores, and shows Requests, Drift and Stores', async () => {
    const { root, url } = await serveLibrary({ overlay: false })
    await showPanel(devtools, 'Storeguard')
    await page.goto(url)
    await tryTabs(hostOf(page, panel), { root })
  })

  test("follows DevTools' theme, with no axe findings in either", async () => {
    await visit()
    await addBadItem()
    await ui.row(ADD_LINE).click()
    const background = () =>
      panel.locator('.panel').evaluate((element) => getComputedStyle(element).backgroundColor)
    for (const [colorScheme, color] of [
      ['dark', 'rgb(36, 37, 40)'],
      ['light', 'rgb(255, 255, 255)'],
    ]) {
      await devtools.emulateMedia({ colorScheme })
      await eventually(background).toBe(color)
      expect(await axeFindings(panel)).toEqual([])
    }
  })
})

test('zips into an extension that has its icons and asks for no permissions', () => {
  const folder = mkdtempSync(join(tmpdir(), 'storeguard-zip-'))
  execFileSync(process.execPath, ['extension/zip.js', join(folder, 'out.zip')])
  const files = unzipSync(readFileSync(join(folder, 'out.zip')))
  rmSync(folder, { recursive: true })
  const manifest = JSON.parse(Buffer.from(files['manifest.json']).toString())
  expect(manifest).toEqual(JSON.parse(readFileSync(join(EXTENSION, 'manifest.json'), 'utf8')))
  expect(
    Object.keys(manifest).filter((key) => /permissions|content_scripts|background/.test(key)),
  ).toEqual([])
  expect(Object.keys(files)).toEqual(
    expect.arrayContaining([
      'panel.html',
      manifest.devtools_page,
      ...Object.values(manifest.icons),
    ]),
  )
})
