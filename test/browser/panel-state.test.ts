import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { causeThreeFaults, launcher, page, ui, visit } from '../support/overlay.ts'
import { axeFindings, eventually } from '../support/panel.ts'

const tally = () => ui.tab('Violations').innerText()
const badge = () => launcher().innerText()

async function exportLog() {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    ui.button('Export log').click(),
  ])
  return readFileSync(await download.path())
}

async function importLog(buffer, name = 'log.json') {
  await page.locator('[type=file]').setInputFiles({ name, mimeType: 'application/json', buffer })
  await eventually(ui.text).toContain(`from ${name}`)
}

async function mute(subject) {
  await ui.row(subject).click()
  await ui.button('Mute').click()
}

describe('the launcher and the tab have one count', () => {
  test('with a muted row, also after a reload with the dock closed', async () => {
    await visit()
    await causeThreeFaults()
    await mute('cart.setCoupon')
    expect(await tally()).toBe('Violations 2')
    await ui.button('Close Storeguard').click()
    await page.evaluate(`_t('null', 'a')(1), _t('null', 'b')(2), _t('null', 'c')(3)`)
    await eventually(badge).toBe('5')
    await page.reload()
    await page.evaluate(`cart.setCoupon(5), _t('null', 'a')(1)`)
    await eventually(badge).toBe('1')
    await launcher().click()
    await ui.button('Unmute all').click()
    await ui.button('Close Storeguard').click()
    await page.evaluate(`_t('null', 'b')(2)`)
    await eventually(badge).toBe('3')
  })

  test('with rows of an earlier page, and while paused', async () => {
    await visit()
    await causeThreeFaults()
    await page.getByLabel('Preserve log').check()
    await page.reload()
    await eventually(tally).toBe('Violations 3')
    await ui.button('Pause').click()
    await page.evaluate(`_t('null')(1)`)
    await eventually(tally).toBe('Violations 4')
    await page.getByLabel('Preserve log').uncheck()
    await ui.button('Close Storeguard').click()
    await eventually(badge).toBe('4')
  })
})

test('an export has the rows that came during a pause', async () => {
  await visit()
  await ui.button('Pause').click()
  await page.evaluate('cart.setCoupon(5)')
  await eventually(ui.text).toContain('1 more since')
  const { entries } = JSON.parse(await exportLog())
  expect(entries.map(({ violation }) => violation.subject)).toEqual(['cart.setCoupon'])
})

test('a scrolled list shows what is left after a filter or an import', async () => {
  await visit()
  await page.evaluate('cart.setCoupon(5)')
  await ui.row('cart.setCoupon').waitFor()
  const log = await exportLog()
  await page.evaluate(`_t.configure({ log: false })
    for (let n = 0; n < 300; n++) _t('null', 'fault' + n)(1)`)
  await eventually(tally).toBe('Violations 301')
  async function scroll() {
    await ui.list.evaluate((list) => (list.scrollTop = 8000))
    await ui.row('fault100').waitFor()
  }
  await scroll()
  await page.getByLabel('Filter violations').fill('fault299')
  await eventually(ui.subjects).toEqual(['fault299'])
  await page.getByLabel('Filter violations').fill('')
  await scroll()
  await importLog(log)
  await eventually(ui.subjects).toEqual(['cart.setCoupon'])
})

test('an imported log is counted without its echoes, and has mutes of its own', async () => {
  await visit()
  await causeThreeFaults()
  await page.evaluate(
    `const bad = { sku: 'a', qty: 0.5 }; _t('Item', 'first')(bad), _t('Item', 'echo')(bad)`,
  )
  await ui.row('1 echo').waitFor()
  const log = await exportLog()
  await mute('cart.checkout')
  await importLog(log)
  expect(await tally()).toBe('Violations 4')
  expect(await ui.text()).toContain('Showing 4 violations from')
  await mute('cart.add')
  await importLog(log, 'second.json')
  expect(await ui.rows.count()).toBe(4)
  await mute('cart.add')
  await ui.button('Unmute all').click()
  await mute('cart.setCoupon')
  await ui.button('Back to the live log').click()
  expect(await ui.subjects()).toEqual(['first', 'cart.add', 'cart.setCoupon'])
})

test('the focus stays in the panel when its control goes, and is not taken from the app', async () => {
  await visit()
  await causeThreeFaults()
  const hasFocus = () => page.locator('.panel').evaluate((panel) => panel.matches(':focus-within'))
  async function pressAway(name) {
    await ui.button(name).press('Enter')
    await ui.button(name).waitFor({ state: 'detached' })
    expect(await hasFocus(), name).toBe(true)
  }
  await ui.button('Pause').click()
  await pressAway('Resume')
  await mute('cart.add')
  await pressAway('Unmute all')
  await ui.mode('Throw').check()
  await pressAway('Reset global')
  await ui.tab('Types').click()
  await page.getByLabel('Filter types').fill('nothing')
  await pressAway('Clear filter')
  await ui.tab('Violations').click()
  await ui.list.focus()
  await page.evaluate('_t.clear()')
  await eventually(ui.text).toContain('No violations')
  await page.keyboard.press('/')
  await page.keyboard.type('cart')
  expect(await page.getByLabel('Filter violations').inputValue()).toBe('cart')

  await page.evaluate('cart.setCoupon(5)')
  await ui.row('cart.setCoupon').click()
  await page.getByRole('heading', { level: 1 }).click()
  await page.evaluate('_t.clear()')
  await eventually(ui.text).toContain('No violations')
  expect(await hasFocus()).toBe(false)
})

test('in Bypass, the launcher and each tab say that nothing is checked', async () => {
  await visit()
  await ui.mode('Bypass').check()
  for (const tab of ['Violations', 'Drift', 'Requests', 'Stores']) {
    await ui.tab(tab).click()
    await eventually(ui.text).toContain('Nothing is being checked')
  }
  expect(await ui.text()).toContain('Actions guarded: 0 of 5')
  await page.getByLabel('Only gaps').check()
  expect(await ui.text()).toContain('setCoupon')
  expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])
  await ui.button('Close Storeguard').click()
  await eventually(badge).toBe('nothing is checked')
  await page.evaluate('void (window.other = createGuard())')
  await eventually(badge).toBe('partly bypassed')
  await launcher().click()
  await ui.button('Reset _t').click()
  await ui.button('Close Storeguard').click()
  await eventually(badge).toBe('0')
})

test('Only gaps outlasts a change of tab and a reload, and says when a match has none', async () => {
  await visit()
  await ui.tab('Stores').click()
  await page.getByLabel('Only gaps').check()
  await page.getByLabel('Filter stores').fill('setCoupon')
  expect(await ui.text()).toContain('What matches the filter has no gaps')
  await ui.tab('Types').click()
  await ui.tab('Stores').click()
  expect(await page.getByLabel('Filter stores').inputValue()).toBe('setCoupon')
  await page.getByLabel('Filter stores').fill('nothing')
  expect(await ui.text()).toContain('No store matches the filter')
  await page.reload()
  await ui.tab('Stores').click()
  expect(await page.getByLabel('Only gaps').isChecked()).toBe(true)
})

test('Ignore all is disabled while no row is shown', async () => {
  await visit()
  await page.evaluate('cart.setCoupon(5)')
  const isDisabled = () => ui.button('Ignore all').isDisabled()
  await eventually(isDisabled).toBe(false)
  await page.getByLabel('Filter violations').fill('nothing')
  expect(await isDisabled()).toBe(true)
  await ui.button('Clear filters').click()
  await mute('cart.setCoupon')
  expect(await isDisabled()).toBe(true)
})

test('the selected type follows an edit', async () => {
  await visit()
  await page.evaluate(`_t.define({ Size: { minimum: 1 } })`)
  await ui.tab('Types').click()
  await page.getByRole('option', { name: /^Size/ }).click()
  for (const minimum of [2, 3]) {
    await page.evaluate(`_t.define({ Size: { minimum: ${minimum} } })`)
    await eventually(ui.text).toContain(`"minimum": ${minimum}`)
  }
})

test('at 375 px, every tab and the choices of Ignore are in view', async () => {
  await visit({ width: 375 })
  await page.setViewportSize({ width: 375, height: 667 })
  await causeThreeFaults()
  // As with a wider font.
  await page.locator('.panel').evaluate((panel) => (panel.style.letterSpacing = '1px'))
  await ui.row('cart.add').click()
  await ui.button('Ignore').click()
  const choices = page.getByRole('radiogroup', { name: 'What to ignore' }).getByRole('radio')
  const hidden = () =>
    page
      .getByRole('tab')
      .or(choices)
      .evaluateAll((all) =>
        all.flatMap((each) => {
          const { right, top } = each.getBoundingClientRect()
          const isInView = each.contains(each.getRootNode().elementFromPoint(right - 3, top + 6))
          return isInView ? [] : each.value || each.innerText
        }),
      )
  expect(await choices.count()).toBeGreaterThan(1)
  await eventually(hidden).toEqual([])
})
