import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { launchChromium } from './chromium.ts'
import { eventually, partsOf } from './panel.ts'
import { lineOf, serveShop } from './shop.ts'

// Importing this file gives a test file the shop, a browser, and a new tab for each `visit`.

export const ADD_LINE = lineOf('shop-view.vue', 'cart.add(')
export const scratch = mkdtempSync(join(tmpdir(), 'storeguard-overlay-'))

export let page, ui
let shop, browser, context, errors

beforeAll(async () => {
  process.env.LAUNCH_EDITOR = join(scratch, 'code')
  writeFileSync(process.env.LAUNCH_EDITOR, `#!/bin/sh\necho "$@" > "${scratch}/opened"\n`, {
    mode: 0o755,
  })
  shop = await serveShop()
  browser = await launchChromium()
  context = await browser.newContext()
})

afterEach(async () => {
  await page.evaluate(() => localStorage.clear())
  await page.close()
  expect(errors).toEqual([])
})

afterAll(async () => {
  await browser?.close()
  await shop?.close()
  rmSync(scratch, { recursive: true })
})

export const launcher = () => page.getByRole('button', { name: /^Open Storeguard/ })
export const addBadItem = () =>
  page.getByRole('button', { name: 'Add a bad item' }).dispatchEvent('click')

export async function visit({ open = true, url = shop.url, width = 1200 } = {}) {
  page = await context.newPage()
  await page.setViewportSize({ width, height: 900 })
  errors = []
  page.on('pageerror', (error) => errors.push(error.message))
  page.on(
    'console',
    (message) => /Vue warn|Content Security/.test(message.text()) && errors.push(message.text()),
  )
  ui = partsOf(page)
  await page.goto(`${url}?overlay`)
  await launcher().waitFor()
  if (!open) return
  await launcher().click()
  await eventually(ui.text).toContain('No violations')
}

export async function causeThreeFaults() {
  await page.evaluate('cart.setCoupon(5), cart.checkout()')
  await addBadItem()
  await eventually(ui.subjects).toEqual(['cart.add', 'cart.checkout', 'cart.setCoupon'])
}
