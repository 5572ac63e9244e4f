import { cpSync, readFileSync } from 'node:fs'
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

test("Fix all and Rename mend the crew's types, and a second look is silent", async () => {
  const root = copyDemo()
  const source = () => readFileSync(join(root, 'src/api/crew.ts'), 'utf8')
  const original = source()
  const options = { schemas: ['schemas/*.yaml'], infer: true, replies: true, origins: true }
  const { url } = await serveApp(root, options)
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const page = await browser.newPage({ viewport: { width: 1200, height: 1100 } })
  const ui = partsOf(page)
  const came = () => page.locator('.drift .came').allInnerTexts()

  await page.goto(url)
  await page.getByText('400 kN').waitFor()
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
