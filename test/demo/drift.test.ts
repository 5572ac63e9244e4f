import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { tsconfig } from '../infer/app.js'
import { launchChromium } from '../support/chromium.js'
import { eventually, partsOf } from '../support/panel.js'
import { createProject, REPOSITORY } from '../support/project.js'
import { serveApp } from '../support/vite.js'

/** A fix writes source, so it gets a copy of the demo. */
function copyDemo() {
  const root = createProject({ 'tsconfig.json': tsconfig() })
  for (const name of ['index.html', 'public', 'schemas', 'src'])
    cpSync(join(REPOSITORY, 'demo', name), join(root, name), { recursive: true })
  return root
}

const OPTIONS = { schemas: ['schemas/*.yaml'], infer: true, replies: true, origins: true }

async function openDemo(root) {
  const { url } = await serveApp(root, OPTIONS)
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const page = await browser.newPage({ viewport: { width: 1200, height: 1100 } })
  await page.goto(url)
  await page.getByText('400 kN').waitFor()
  return { page, ui: partsOf(page) }
}

test('a type generated from a schema file is that schema: one place, one lie, one rule', async () => {
  const root = copyDemo()
  const { page, ui } = await openDemo(root)
  const headings = () => page.locator('.drift .heading :is(b, .location)').allInnerTexts()
  await ui.button('Load a wrong API reply').click()
  await page.getByRole('button', { name: /^Open Storeguard/ }).click()
  await ui.row('replies.list').click()
  expect(await ui.details.innerText()).toContain('Ship.heading, at schemas/Ship.yaml:6')

  await ui.tab('Drift').click()
  await eventually(headings).toEqual(['Ship', 'schemas/Ship.yaml:1'])
  expect(await page.locator('.drift .came').allInnerTexts()).toEqual([
    'missing',
    '"18 kn" (string)',
  ])
  // This moves lines of the schema file, and none of the generated one.
  const file = join(root, 'schemas/Ship.yaml')
  writeFileSync(file, `# A ship.\n${readFileSync(file, 'utf8')}`)
  await eventually(headings).toEqual(['Ship', 'schemas/Ship.yaml:2'])

  await ui.tab('Types').click()
  const types = page.getByRole('listbox', { name: 'Types' }).getByRole('option')
  await page.getByLabel('Filter types').fill('Ship -ShipSource')
  await eventually(async () =>
    (await types.allInnerTexts()).map((text) => text.split(/\s+/)),
  ).toEqual([
    ['Ship', 'schema', 'schemas/Ship.yaml'],
    ['Ship', 'TypeScript', 'src/stores/fleet.ts'],
  ])

  await ui.tab('Violations').click()
  await ui.button('Ignore').click()
  await ui.button('Save').click()
  await eventually(ui.text).toContain('Saved')
  const { rules } = JSON.parse(readFileSync(join(root, 'storeguard.ignore.json'), 'utf8'))
  expect(rules.flatMap(({ field }) => field ?? [])).toEqual([
    'schemas/Ship.yaml#heading',
    'schemas/Ship.yaml#velocity',
  ])
})

test("Fix all and Rename mend the crew's types, and a second look is silent", async () => {
  const root = copyDemo()
  const source = () => readFileSync(join(root, 'src/api/crew.ts'), 'utf8')
  const original = source()
  const { page, ui } = await openDemo(root)
  const came = () => page.locator('.drift .came').allInnerTexts()

  await ui.button('Load the crews').click()
  await page.getByRole('button', { name: /^Open Storeguard/ }).click()
  await ui.tab('Drift').click()
  await eventually(came).toEqual(['"cook"', 'missing', 'null', 'never seen'])

  await ui.button('Fix all').click()
  await ui.button('Apply').click()
  await eventually(came).toEqual(['never seen'])
  await ui.button('Undo').click()
  await eventually(came).toHaveLength(4)
  expect(source()).toBe(original)

  for (const [button, left] of [
    ['Fix all', 1],
    ['Rename Sailor.onLeave', 0],
  ]) {
    await ui.button(button).click()
    await ui.button('Apply').click()
    await eventually(came).toHaveLength(left)
  }
  expect(source()).toBe(
    original
      .replace("'deckhand'", "'deckhand' | 'cook'")
      .replace('cabin:', 'cabin?:')
      .replace('string[]', 'string[] | null')
      .replace('onLeave', 'on_leave'),
  )

  await ui.button('Clear').click()
  await ui.button('Load the crews').click()
  await eventually(ui.text).toContain('1 type, none untrue, in 2 replies')
  await ui.tab('Violations').click()
  await eventually(ui.text).toContain('No violations')
})
