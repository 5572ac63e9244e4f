import { expect, test } from 'vitest'
import { launcher, page, ui, visit } from '../support/overlay.ts'
import { axeFindings, eventually } from '../support/panel.ts'

const CURRENT = { state: 'current', reading: [], problems: [], skipped: 0 }
const FILES = ['cart', 'user', 'orders', 'prices', 'stock'].map((name) => `src/stores/${name}.ts`)
const PROBLEM = { cause: 'The compiler has <b>stopped</b>. Save a file to retry.', files: FILES }

const setStatus = (status) =>
  page.evaluate((all) => (window._t[Symbol.for('storeguard.core')].typesStatus = all), {
    ...CURRENT,
    ...status,
  })
const setMended = (mended) =>
  page.evaluate((mended) => {
    const { log } = window._t[Symbol.for('storeguard.core')].reporter
    const [entry] = log.entries.values()
    if (mended) entry.violation.mended = true
    else delete entry.violation.mended
    entry.revision = ++log.revision
  }, mended)
const shown = async () => [
  await launcher().innerText(),
  await launcher().getAttribute('aria-label'),
]

test('the launcher says when values are not being checked, and is quiet again after', async () => {
  await visit({ open: false })
  await setStatus({ state: 'reading', reading: FILES })
  await eventually(shown).toEqual(['reading types', 'Open Storeguard: 0 violations, reading types'])
  await page.evaluate('cart.setCoupon(5)')
  await setStatus({ state: 'unavailable', problems: [PROBLEM] })
  await eventually(shown).toEqual([
    '1 · types unavailable',
    'Open Storeguard: 1 violation, types unavailable',
  ])
  expect(await launcher().getAttribute('title')).toContain(PROBLEM.cause)
  await setMended(true)
  await setStatus({ skipped: 12 })
  await eventually(() => launcher().innerText()).toBe('12 values unchecked')
  await setStatus({})
  await eventually(shown).toEqual(['0', 'Open Storeguard: 0 violations'])
})

test('an empty list does not claim that all is well while types are missing', async () => {
  await visit()
  const note = () => page.getByRole('status', { name: 'Inferred types' }).innerText()
  await setStatus({ state: 'reading', reading: FILES.slice(0, 1) })
  await eventually(ui.text).toContain('Waiting for types')
  expect(await note()).toContain('src/stores/cart.ts')

  await setStatus({ state: 'unavailable', problems: [PROBLEM], skipped: 1200 })
  await eventually(ui.text).toContain('Not everything is checked')
  expect(await note()).toContain(PROBLEM.cause)
  expect(await note()).toContain('1,200 values went unchecked')
  await ui.button('and 2 more').click()
  expect(await note()).toContain(FILES.join(', '))
  expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])

  await setStatus({})
  await eventually(ui.text).toContain('No violations')
  expect(await note()).toBe('')
})

test('a mended row is marked and not counted, until its fault happens again', async () => {
  await visit()
  await page.evaluate('cart.setCoupon(5), cart.checkout()')
  const tally = () => ui.tab('Violations').innerText()
  await eventually(tally).toBe('Violations 2')
  await setMended(true)
  await eventually(tally).toBe('Violations 1')
  await ui.row('mended').click()
  expect(await ui.details.innerText()).toContain('the value now fits')
  expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])
  await setMended(false)
  await eventually(tally).toBe('Violations 2')
  expect(await ui.row('mended').count()).toBe(0)
})
