import vueDevtools from 'vite-plugin-vue-devtools'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { launchChromium } from '../support/chromium.ts'
import { hostOf, tryTabs } from '../support/hosts.ts'
import { serveLibrary } from '../support/library.ts'
import { eventually, partsOf } from '../support/panel.ts'
import { lineOf, serveShop } from '../support/shop.ts'

let shop, browser, page, client

beforeAll(async () => {
  shop = await serveShop({ plugins: [vueDevtools({ componentInspector: false })] })
  browser = await launchChromium()
  page = await browser.newPage({ viewport: { width: 1400, height: 1000 } })
  // Vue DevTools would fetch fonts.
  await page.route(
    (url) => /^https?:$/.test(url.protocol) && url.hostname !== '127.0.0.1',
    (route) => route.abort(),
  )
  await page.goto(`${shop.url}?vue-devtools`)
  await page.getByRole('button', { name: 'Add a bad item' }).click()
  await page.locator('.vue-devtools__anchor-btn.panel-entry-btn').dispatchEvent('click')
  client = page.frameLocator('#vue-devtools-iframe')
})

afterAll(async () => {
  await browser?.close()
  await shop?.close()
})

test('shows the whole panel in a tab, in the theme of Vue DevTools', async () => {
  await client.locator('a[href$="custom-tab-view/storeguard"]').click()
  const tab = client.frameLocator('iframe[src^="blob:"]')
  const ui = partsOf(tab)
  await ui.row(lineOf('shop-view.vue', 'cart.add(')).click()
  await eventually(() => ui.details.innerText()).toContain('expected an integer')

  await ui.mode('Throw').check()
  await eventually(() => page.evaluate('outcome(() => cart.setCoupon(5))')).toBe('ViolationError')
  await eventually(ui.subjects).toEqual(['cart.setCoupon', 'cart.add'])
  await ui.button('Reset global').click()

  const background = () =>
    tab.locator('.panel').evaluate((element) => getComputedStyle(element).backgroundColor)
  expect(await background()).toBe('rgb(255, 255, 255)')
  await page.emulateMedia({ colorScheme: 'dark' })
  await eventually(background).toBe('rgb(36, 37, 40)')
})

test('shows the violations and the mode in an inspector, with values as text', async () => {
  await page.evaluate(
    `_t('string', '<b>odd</b>')({ _custom: { type: 'x', display: '<u id="markup">x</u>' } })`,
  )
  await client.locator('a[href$="storeguard-log"]').click()
  await client.getByText('<b>odd</b>: expected a string').click()
  await client.getByText('_custom').waitFor()
  expect(await client.locator('#markup').count()).toBe(0)
  await client.getByText('cart.add: sku: missing').click()
  await client.getByText(lineOf('shop-view.vue', 'cart.add(')).waitFor()

  await page.evaluate(() => {
    window._t('null', 'saved')(1)
    Object.assign(window._t.violations().at(-1), {
      origin: { kind: 'storage', label: 'localStorage "cart"', certain: false },
      declaredAt: { fn: 'Item.qty', file: 'src/types.ts', line: 4, column: 3 },
    })
  })
  await client.getByText('saved: expected null').click()
  for (const text of ['probably from', 'localStorage "cart"', 'src/types.ts:4'])
    await client.getByText(text).waitFor()

  await page.evaluate(() => {
    const context = window._t[Symbol.for('storeguard.core')]
    const problems = [{ cause: 'The compiler has stopped.', files: ['src/cart.ts'] }]
    context.typesStatus = { state: 'unavailable', reading: [], problems, skipped: 0 }
    const entry = [...context.reporter.log.entries.values()].at(-1)
    entry.violation.mended = true
    entry.revision = ++context.reporter.log.revision
  })
  await client.getByText('mended', { exact: true }).waitFor()
  await client.getByText('types unavailable').click()
  for (const text of ['The compiler has stopped.', 'src/cart.ts'])
    await client.getByText(text).waitFor()

  // The inspector's actions are icons without a role or a name.
  const actions = client
    .getByPlaceholder('Filter violations')
    .locator('xpath=following::*[contains(@class, "has-tooltip")]')
  await actions.nth(2).click()
  await eventually(() => page.evaluate('_t.mode')).toBe('bypass')
  await client.getByText('Bypass', { exact: true }).first().waitFor()
})

test('opens the editor, ignores, and shows Requests, Drift and Stores', async () => {
  const plugins = [vueDevtools({ componentInspector: false })]
  const { root, url } = await serveLibrary({ overlay: false }, { plugins })
  await page.goto(`${url}?vue-devtools`)
  await page.locator('.vue-devtools__anchor-btn.panel-entry-btn').dispatchEvent('click')
  await client.locator('a[href$="custom-tab-view/storeguard"]').click()
  await tryTabs(hostOf(page, client.frameLocator('iframe[src^="blob:"]')), { root })
})
