import { join } from 'node:path'
import { createServer } from 'vite'
import { afterAll, expect, test } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { REPOSITORY } from '../support/project.js'
import { PATIENCE_MS } from '../support/until.js'

const server = await createServer({
  root: join(REPOSITORY, 'demo'),
  logLevel: 'silent',
  server: { host: '127.0.0.1', port: 0 },
})
await server.listen()
const browser = await launchChromium()
afterAll(() => Promise.all([browser.close(), server.close()]))

const patiently = { timeout: PATIENCE_MS }

async function openDemo(query = '') {
  const page = await browser.newPage()
  await page.goto(server.resolvedUrls.local[0] + query)
  await page.getByText(query ? 'No ships.' : '400 kN').waitFor()
  await page.evaluate(() => {
    window.kinds = []
    globalThis.__STOREGUARD__.onViolation(({ kind }) => window.kinds.push(kind))
  })
  const press = (name) => page.getByRole('button', { name }).click()
  return { page, press, kinds: () => page.evaluate(() => window.kinds.toSorted()) }
}

test('used as it is meant, the demo works and has no violations', async () => {
  const { page, press } = await openDemo()
  await page.getByLabel('Thrust').fill('200')
  await press('Send')
  await page.getByLabel('Unit').selectOption('km/h')
  await page.getByRole('row', { name: /Petrel 90° 22 km\/h/ }).waitFor()
  await press(/Storeguard/)
  expect(await page.getByText('No violations').first().textContent()).toContain('No violations')
})

test('each labelled fault causes the kinds of violation that it names', async () => {
  const { page, press, kinds } = await openDemo()
  const faults = await page.locator('.faults li').all()
  expect(faults).toHaveLength(11)
  for (const fault of faults) {
    await page.evaluate(() => (window.kinds = []))
    if (await fault.locator('input').count()) await fault.locator('input').fill('12')
    else await fault.getByRole('button').click()
    const named = await fault.locator('.note').textContent()
    await expect.poll(kinds, patiently).toEqual(named.split(', ').sort())
    await press('Reset the data')
    await page.getByRole('row', { name: /Skua 160° 18 knots/ }).waitFor()
  }
})

test('a field that the server renames is reported once, with its request, though no store sees it', async () => {
  const { page } = await openDemo()
  await page.getByRole('row', { name: 'Gannet A2 1200 t' }).waitFor()
  await page.evaluate(() => {
    window.causes = []
    globalThis.__STOREGUARD__.onViolation((each) => each.cause ?? window.causes.push(each))
  })
  await page.getByLabel("The server's release").selectOption('next')
  await page.getByRole('row', { name: 'Gannet 1200 t' }).waitFor()
  expect(await page.evaluate(() => window.causes)).toMatchObject([
    {
      subject: 'replies.GET /arrivals.json',
      message: expect.stringMatching(/\[0\]\.berth.*missing/),
      origin: { label: 'GET /api/next/arrivals.json', path: [0] },
    },
  ])
})

test('Reset puts back the storage, the server and the log, and the faults can be caused again', async () => {
  const { page, press } = await openDemo()
  const launcher = page.getByRole('button', { name: /^Open Storeguard/ })
  const count = async () => /\d+/.exec(await launcher.getAttribute('aria-label'))[0]
  for (let round = 0; round < 2; round++) {
    await press("Restore last release's storage")
    await page.getByLabel("The server's release").selectOption('next')
    await expect.poll(count, patiently).toBe('2')
    await press('Reset the data')
    await page.getByRole('row', { name: 'Gannet A2 1200 t' }).waitFor()
    await expect.poll(count, patiently).toBe('0')
  }
  await page.reload()
  await page.getByRole('row', { name: /Skua 160° 18 knots/ }).waitFor()
  expect(await page.getByLabel('Unit').inputValue()).toBe('knots')
})

test('a wrong reply is printed once, though it also breaks the state and a getter', async () => {
  const { page, press, kinds } = await openDemo()
  const printed = []
  page.on('console', (entry) => entry.text().includes('[storeguard]') && printed.push(entry.text()))
  await press('Load a wrong API reply')
  await expect.poll(kinds, patiently).toEqual(['getter', 'return', 'state', 'value'])
  await expect.poll(() => printed, patiently).toHaveLength(1)
})

test('in throw mode it shows the error and carries on', async () => {
  const { page, press } = await openDemo()
  await press(/Storeguard/)
  await page.getByRole('radio', { name: 'Throw' }).first().check()
  await press('Order too much thrust')
  expect(await page.getByRole('alert').first().textContent()).toContain(
    'thrust: expected at most 150',
  )
  await press('Send')
  await page.getByRole('row', { name: /Petrel 90° 6 knots/ }).waitFor()
  expect(await page.getByRole('row', { name: /Tern/ }).textContent()).toContain('320°')
})

test('offline, it runs on the adapter that does nothing', async () => {
  const { page } = await openDemo('?offline')
  expect(await page.getByRole('button', { name: 'Send' }).isDisabled()).toBe(true)
})
