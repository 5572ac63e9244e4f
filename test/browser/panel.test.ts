import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import {
  ADD_LINE,
  addBadItem,
  causeThreeFaults,
  launcher,
  page,
  scratch,
  ui,
  visit,
} from '../support/overlay.ts'
import { eventually, paste } from '../support/panel.ts'
import { lineOf, SHOP } from '../support/shop.ts'

describe('the list', () => {
  test('filters by text, location and kind, and sorts', async () => {
    await visit()
    await causeThreeFaults()
    const filter = page.getByLabel('Filter violations')
    for (const [text, subjects] of [
      ['RECEIPT', ['cart.checkout']],
      [ADD_LINE, ['cart.add']],
      ['cart -coupon', ['cart.add', 'cart.checkout']],
    ]) {
      await filter.fill(text)
      await eventually(ui.subjects).toEqual(subjects)
    }
    await page.getByLabel('Kind').selectOption('state')
    expect(await ui.text()).toMatch(/3 hidden by filters[^]*No violation matches/)
    await ui.button('Clear filters').click()

    await page.evaluate('cart.setCoupon(6)')
    for (const order of ['Latest activity', 'Most frequent']) {
      await page.getByLabel('Order').selectOption(order)
      await eventually(ui.subjects).toEqual(['cart.setCoupon', 'cart.add', 'cart.checkout'])
    }
  })

  test('mutes a fault, counts it, and remembers that across a reload', async () => {
    await visit()
    await causeThreeFaults()
    await ui.row('cart.add').click()
    await ui.button('Mute').click()
    expect(await ui.subjects()).toEqual(['cart.checkout', 'cart.setCoupon'])
    await page.reload()
    await addBadItem()
    await eventually(ui.text).toMatch(/1 muted[^]*Every violation is muted/)
    await ui.button('Show').click()
    await ui.row('muted').click()
    await ui.button('Unmute').click()
    expect(await ui.text()).not.toContain('muted')
  })

  test('stands still while paused, and misses nothing', async () => {
    await visit()
    await causeThreeFaults()
    await ui.button('Pause').click()
    await page.evaluate(`cart.setCoupon(5), _t('null')(1)`)
    await eventually(ui.text).toContain('Paused. 2 more since.')
    expect(await ui.rows.locator('.count').allInnerTexts()).toEqual(['1', '1', '1'])
    await ui.button('Resume').click()
    expect(await ui.rows.locator('.count').allInnerTexts()).toEqual(['1', '1', '1', '2'])
  })

  test('renders few of 1,000 rows, holds its place in a flood, and counts what was dropped', async () => {
    await visit()
    await page.evaluate(`_t.configure({ log: false }), window.next = 0
      window.flood = (count) => { while (count--) _t('null', 'fault' + next++)(1) }
      flood(1000)`)
    await eventually(() => ui.tab('Violations').innerText()).toContain('1000')
    expect(await ui.rows.count()).toBeLessThan(40)
    await ui.list.press('End')
    await ui.row('fault0').waitFor()
    await ui.list.evaluate((list) => (list.scrollTop = 4000))
    const top = async () => (await ui.row('fault899').boundingBox()).y
    const before = await top()
    await page.evaluate('flood(250)')
    await eventually(ui.text).toContain('250 older dropped')
    const note = (await page.locator('.notes').boundingBox()).height
    await eventually(top).toBe(before + note)
  })

  test('is emptied by a reload, unless it is preserved', async () => {
    await visit()
    await causeThreeFaults()
    await page.reload()
    await eventually(ui.text).toContain('No violations')

    await page.getByLabel('Preserve log').check()
    await addBadItem()
    await ui.row(ADD_LINE).waitFor()
    await page.evaluate('cart.setCoupon(5), location.reload()')
    await eventually(() => ui.row('earlier page').count()).toBe(2)
    await ui.button('Close Storeguard').click()
    await page.reload()
    await launcher().click()
    await ui.row(ADD_LINE).click()
    expect(await ui.details.innerText()).toContain('"minimum": 1')
    expect(await page.evaluate(() => sessionStorage.getItem('storeguard:log:overlay'))).toBeNull()
  })
})

describe('the details', () => {
  test('open the value at the fault, and compare expected with actual', async () => {
    await visit()
    await page.evaluate(
      `cart.restock(Array.from({ length: 900 }, (_, i) => ({ sku: 'S' + i, qty: i === 400 ? 0 : 1 })))`,
    )
    await ui.row(lineOf('stores.ts', 'this.items = items')).click()
    expect(await ui.details.getByRole('cell').allInnerTexts()).toEqual([
      'items[400].qty',
      'at least 1',
      '0',
    ])
    expect(await ui.details.locator('.fault').allInnerTexts()).toEqual([
      'qty: 0 ← expected at least 1',
    ])
    const lines = ui.details.getByRole('treeitem')
    const folded = await lines.count()
    await lines.getByText('Show 16 more').click()
    expect(await lines.count()).toBe(folded + 15)
  })

  test('open a frame in the editor', async () => {
    await visit()
    await page.evaluate((root) => (window.__STOREGUARD_DEV__ = { root, base: '/' }), SHOP)
    await addBadItem()
    await ui.row(ADD_LINE).click()
    await ui.button(ADD_LINE).click()
    await eventually(() => readFileSync(join(scratch, 'opened'), 'utf8')).toContain(
      `${join(SHOP, ADD_LINE)}:10`,
    )
  })

  test('show and copy markup as text', async () => {
    await visit()
    const text = '<img src=x onerror=window.ran=1>`"'
    await page.evaluate(
      (text) => window._t({ additionalProperties: false }, text)({ [text]: text }),
      text,
    )
    await ui.rows.click()
    expect(await ui.subjects()).toEqual([text])
    expect(await ui.details.locator('.fault').innerText()).toContain(
      `${text}: ${JSON.stringify(text)}`,
    )
    expect(await page.locator('img').count()).toBe(0)
    await ui.button('Copy as Vitest test').click()
    await eventually(ui.text).toContain('Copied')
    expect(await paste(page)).toContain(JSON.stringify(text))
  })
})

test('exports a log that imports again, and keeps the log when a file is refused', async () => {
  await visit()
  await causeThreeFaults()
  await ui.row(ADD_LINE).waitFor()
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    ui.button('Export log').click(),
  ])
  const importText = async (text) => {
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      ui.button('Import log').click(),
    ])
    await chooser.setFiles({
      name: 'log.json',
      mimeType: 'application/json',
      buffer: Buffer.from(text),
    })
  }
  await importText('{"format":"storeguard-log","version":2}')
  expect(await page.getByRole('alert').innerText()).toContain(
    'Cannot import log.json: it has format version 2',
  )
  expect(await ui.rows.count()).toBe(3)

  await ui.button('Clear').click()
  await eventually(ui.text).toContain('No violations')
  await importText(readFileSync(await download.path(), 'utf8'))
  await ui.row(ADD_LINE).click()
  expect(await ui.text()).toMatch(/3 violations from log.json[^]*"minimum": 1/)
  await ui.button('Back to the live log').click()
  expect(await ui.rows.count()).toBe(0)
})

describe('stores and types', () => {
  const cells = async (name) =>
    (await page.getByRole('row', { name }).first().innerText()).replace(/\s+/g, ' ')

  test('shows coverage, its gaps, and a store past its budget', async () => {
    await visit()
    await addBadItem()
    await page.evaluate(`cart.add({ sku: 'a', qty: 1 })`)
    await ui.tab('Stores').click()
    await eventually(() => cells(/^add action/)).toMatch(/^add action \(Item\) 2 1 \S+ ms/)
    expect(await ui.text()).toContain('Actions guarded: 3 of 5')
    expect(await ui.text()).not.toContain('budget')
    await page.evaluate(`cart.restock(Array.from({ length: 30 }, () => ({ sku: 'a', qty: 1 })))
      Object.assign(_t[Symbol.for('storeguard.core')].stores.get('cart').members[0], { inferred: true, loose: ['meta is any'] })`)
    await eventually(ui.text).toMatch(/budget of 20 objects[^]*inferred[^]*Loose:\s+meta is any/)
    expect(await ui.text()).toMatch(/\d of \d guarded, 1 loosely/)
    await page.getByLabel('Only gaps').check()
    expect(await page.locator('tbody th .line > .clipped').allInnerTexts()).toEqual([
      'cart',
      'add',
      'restock',
      'added',
      'session',
      'signOut',
      'user',
    ])
  })

  test('lists the checks of replies in a group that can be closed', async () => {
    await visit()
    await page.evaluate(() => {
      const { replies } = window._t[Symbol.for('storeguard.core')]
      const check = replies.recordOf({ subject: 'replies.listShips', by: 'type', type: 'Ship[]' })
      Object.assign(check, { checks: 3, violations: 1 })
    })
    await ui.tab('Stores').click()
    await eventually(() => cells(/^listShips/)).toMatch(/^listShips Ship\[\] inferred 3 1 /)
    await ui.button('replies').click()
    expect(await ui.text()).not.toContain('listShips')
  })

  test('sets a mode per store and per action, shows each, and resets them', async () => {
    await visit()
    const outcomes = () =>
      page.evaluate('[outcome(() => cart.add(1)), outcome(() => cart.setCoupon(1))]')
    await page.evaluate(`_t.setMode('bypass', 'api')`)
    await ui.tab('Stores').click()
    await page.getByLabel('Mode of cart', { exact: true }).selectOption('Throw')
    await page.getByLabel('Mode of cart.add').selectOption('Warn')
    await eventually(outcomes).toEqual(['returned', 'ViolationError'])
    await eventually(() => page.locator('.chip').allTextContents()).toEqual(
      [/cart\s*Throw/, /cart.add\s*Warn/, /api\s*Bypass/].map((chip) =>
        expect.stringMatching(chip),
      ),
    )
    await ui.button('Reset all').click()
    await eventually(outcomes).toEqual(['returned', 'returned'])
  })

  test('finds a type, and shows its schema or why it is broken', async () => {
    await visit()
    await page.evaluate(`_t.define({ Broken: 'Itme[]' })`)
    await ui.tab('Types').click()
    const types = page.getByRole('listbox', { name: 'Types' }).getByRole('option')
    await types.getByText('Broken').click()
    await eventually(ui.text).toContain('Did you mean "Item"?')
    await page.getByLabel('Filter types').fill('rec')
    await types.click()
    await eventually(ui.text).toContain('"required": ["id"]')
  })
})
