import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createLogger, createServer } from 'vite'
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest'
import { storeguard } from '../../src/vite/index.ts'
import { launchChromium } from '../support/chromium.ts'
import { openDevtools } from '../support/devtools.ts'
import { axeFindings, eventually, partsOf, paste } from '../support/panel.ts'
import { createProject, removeProjects } from '../support/project.ts'

const APP = {
  'index.html': '<!doctype html><title>Fleet</title><script type="module" src="/main.js"></script>',
  'Ship.yaml': 'type: object\nproperties:\n  size: { type: number }\n',
  'main.js': `import { _t, createGuard } from 'storeguard'
    const load = (ship) => {
      _t('Ship', 'reply')(ship)
      _t('Ship', 'fleet')(ship)
    }
    const type = (age) => _t({ object: { age: 'integer' } }, 'form')({ age })
    Object.assign(window, { _t, load, type, other: () => (window.kept ??= createGuard())('null', 'other')(1) })`,
}

const printed = []
let root, file, server, browser, page, ui

beforeAll(async () => {
  root = createProject(APP)
  file = join(root, 'storeguard.ignore.json')
  process.env.LAUNCH_EDITOR = join(root, 'code')
  writeFileSync(join(root, 'code'), `#!/bin/sh\necho "$@" > "${root}/opened"\n`, { mode: 0o755 })
  const take = (text) => void printed.push(text)
  server = await createServer({
    root,
    configFile: false,
    customLogger: { ...createLogger('silent'), warn: take, error: take },
    plugins: [storeguard({ schemas: ['Ship.yaml'], dts: false })],
    server: { host: '127.0.0.1', port: 0, forwardConsole: false },
  })
  await server.listen()
  browser = await launchChromium()
})

const ruleCount = () =>
  page.evaluate(`_t[Symbol.for('storeguard.core')].reporter.ignored.rules.length`)
const savedRules = () => JSON.parse(readFileSync(file, 'utf8')).rules
const hasFocus = () => page.locator('.panel').evaluate((panel) => panel.matches(':focus-within'))
const launcher = () => page.getByRole('button', { name: /^Open Storeguard/ })

beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1200, height: 1000 } })
  ui = partsOf(page)
  await page.goto(server.resolvedUrls.local[0])
  await launcher().click()
  await eventually(ui.text).toContain('No violations')
  await page.evaluate(`load({ size: 'big' }), type('')`)
  await eventually(ui.subjects).toEqual(['form', 'reply'])
})

afterEach(async () => {
  rmSync(file, { force: true })
  await eventually(ruleCount).toBe(0)
  await page.close()
})

afterAll(async () => {
  await browser?.close()
  await server?.close()
  removeProjects()
})

test('a cause has its echoes under it, and a link to its declaration', async () => {
  await ui.row('1 echo').click()
  await ui.list.press('ArrowRight')
  expect(await ui.subjects()).toEqual(['form', 'reply', 'fleet'])
  await ui.button('Ship.yaml:3').click()
  await eventually(() => readFileSync(join(root, 'opened'), 'utf8')).toContain(
    join(root, 'Ship.yaml:3'),
  )
  await ui.details.getByRole('button', { name: /^fleet:/ }).click()
  expect(await ui.details.innerText()).toMatch(/Echo of\s+reply:/)

  const terminal = printed.join('\n')
  expect(terminal).toMatch(/reply: [^]*Ship.size is declared at Ship.yaml:3/)
  expect(terminal).not.toContain('fleet:')

  await page.evaluate(`_t('Ship', 'again')({ size: 'huge' }), _t('Ship', 'news')({ size: null })`)
  await eventually(() => printed.join()).toContain('news:')
  expect(printed.join()).not.toContain('again:')
})

test('Ignore saves one rule for a row and its echoes, which holds after a reload until removed', async () => {
  await ui.row('reply').click()
  await ui.list.press('i')
  await page.getByLabel('Reason').fill('Sizes are words / for now')
  expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])
  await page.keyboard.press('Enter')
  await eventually(ui.subjects).toEqual(['form'])
  const reason = 'Sizes are words / for now'
  expect(savedRules()).toEqual([{ field: 'Ship.yaml#size', got: 'string', rule: 'type', reason }])
  await ui.button('Close Storeguard').click()
  await eventually(() => launcher().innerText()).toBe('1')

  await page.reload()
  await launcher().click()
  await page.evaluate(`_t('Ship', 'reply')({ size: 'small' })`)
  await ui.tab('Ignored').click()
  await eventually(() => page.locator('tbody .figure').allInnerTexts()).toEqual(['1'])
  expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])
  await page.getByRole('button', { name: /^Remove the rule for size/ }).click()
  await eventually(ui.text).toContain('Nothing is ignored')
  expect([savedRules(), await hasFocus()]).toEqual([[], true])
})

test('Ignore all makes a baseline, past which a new fault shows', async () => {
  await ui.button('Ignore all').click()
  await eventually(ui.text).toContain('Ignore 2 violations and 1 echo')
  await ui.button('Save').click()
  await eventually(ui.text).toMatch(/No violations[^]*Saved 2 rules/)
  await page.evaluate(`load({ size: 'small' }), type(''), type('old')`)
  await eventually(() => ui.rows.allInnerTexts()).toEqual([expect.stringContaining('"old"')])
})

test('an ignored fault leaves a list that is preserved and paused', async () => {
  await page.getByLabel('Preserve log').check()
  await page.reload()
  await page.evaluate(`load({ size: 'small' })`)
  await eventually(ui.subjects).toEqual(['reply', 'form', 'reply'])
  await page.getByRole('button', { name: /^Pause/ }).click()
  await ui.row('small').click()
  await ui.button('Ignore').click()
  await ui.button('Save').click()
  await eventually(ui.subjects).toEqual(['form'])
  expect(await ui.text()).toContain('Saved 1 rule')
})

test('a broken file that has had no good rules is said to apply none', async () => {
  writeFileSync(file, '{')
  await eventually(ui.text).toContain('Until it is mended, none of its rules apply.')
})

test('an edit to the file applies at once, and a broken file is named and left alone', async () => {
  const text = '{ "version": 1,\n"rules": [{ "subject": "form" }] }'
  writeFileSync(file, text)
  await eventually(ui.subjects).toEqual(['reply'])

  writeFileSync(file, text.slice(0, -1))
  await eventually(ui.text).toContain('storeguard.ignore.json:2:')
  expect(printed.at(-1)).toContain('storeguard.ignore.json:2:')
  expect(await ruleCount()).toBe(1)
  expect(await ui.text()).toContain('its rules stay as they last were')
  await ui.button('Ignore all').click()
  await ui.button('Save').click()
  await eventually(() => page.getByRole('alert').innerText()).toContain('Mend the file first')
  expect(readFileSync(file, 'utf8')).toBe(text.slice(0, -1))

  writeFileSync(file, text)
  await eventually(ui.text).not.toContain('storeguard.ignore.json:2:')
})

test('a save that reaches no server says what to do, and works from the keyboard once it does', async () => {
  await page.route('**/__storeguard/ignore', (route) => route.abort())
  await ui.button('Ignore all').press('Enter')
  await ui.button('Save').press('Enter')
  await eventually(ui.text).toContain('The dev server does not answer. Start it, and try again.')
  await page.unrouteAll()
  await page.keyboard.press('Enter')
  await eventually(ui.text).toMatch(/No violations[^]*Saved 2 rules/)
  expect(await ui.text()).not.toContain('does not answer')
  expect(await hasFocus()).toBe(true)
})

test('a rule is copied for a guard that has no file', async () => {
  await page.evaluate('other()')
  await ui.row('other').click()
  await ui.button('Ignore').click()
  await page.getByLabel('Everything in other').check()
  expect(await ui.button('Save').count()).toBe(0)
  await ui.button('Copy').click()
  await eventually(ui.text).toContain('Copied 1 rule')
  expect([await paste(page), existsSync(file)]).toEqual(['{ "subject": "other" }', false])
})

test('the extension saves a rule too, which reaches the other tabs', async () => {
  const before = (inspected) => inspected.evaluate(`type('')`)
  const { panel, close } = await openDevtools(page.url(), { before })
  try {
    const extension = partsOf(panel)
    await extension.row('form').click()
    await extension.button('Ignore').click()
    await extension.button('Save').click()
    await eventually(extension.text).toContain('No violations')
    expect(savedRules()).toEqual([
      {
        subject: 'form',
        kind: 'value',
        path: 'age',
        exact: true,
        got: 'string',
        rule: 'type',
        values: [''],
      },
    ])
    await eventually(ui.subjects).toEqual(['reply'])
  } finally {
    await close()
  }
})
