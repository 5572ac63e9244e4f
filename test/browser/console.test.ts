import { expect, onTestFinished, test } from 'vitest'
import { openDevtools, showPanel } from '../support/devtools.ts'
import { eventually } from '../support/panel.ts'
import { lineOf, serveShop } from '../support/shop.ts'

test("Chromium's console shows a violation's frames at their original lines", async () => {
  const shop = await serveShop()
  onTestFinished(() => shop.close())
  const { page, devtools, close } = await openDevtools(shop.url)
  onTestFinished(close)
  const printed = []
  page.on('console', (message) => printed.push(message.text()))
  await showPanel(devtools, 'console')
  await page.getByRole('button', { name: 'Add a bad item' }).dispatchEvent('click')

  const original = lineOf('shop-view.vue', 'cart.add(').replace(/.*\//, '')
  const links = devtools.locator('.console-message-text .devtools-link').filter({ visible: true })
  const shown = async () => (await links.allInnerTexts()).join(' ').replaceAll('\u200b', '')
  await eventually(shown).toContain(original)
  // The served code has other lines, so it is the browser that has mapped the frame.
  expect(printed.join()).toContain('shop-view.vue:')
  expect(printed.join()).not.toContain(`${original}:`)
})
