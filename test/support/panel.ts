import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect } from 'vitest'
import { PATIENCE_MS } from './until.ts'

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')

export function eventually(read) {
  return expect.poll(read, { timeout: PATIENCE_MS / 2, interval: 50 })
}

/** The parts of a panel, in the page or frame that shows it. */
export function partsOf(scope) {
  const list = scope.getByRole('listbox', { name: 'Violations' })
  const rows = list.getByRole('option')
  return {
    list,
    rows,
    row: (text) => rows.filter({ hasText: text }),
    subjects: () => rows.locator('.subject').allTextContents(),
    details: scope.getByRole('region', { name: 'Violation details' }),
    button: (name) => scope.getByRole('button', { name, exact: true }),
    mode: (name) => scope.getByRole('radiogroup', { name: 'Mode' }).getByRole('radio', { name }),
    tab: (name) => scope.getByRole('tab', { name }),
    text: () => scope.locator('.panel').innerText(),
  }
}

/** What axe-core finds in a page or frame, or in the part of it that `selector` names. */
export async function axeFindings(frame, selector) {
  await frame.evaluate(`void (window.axe ?? (() => {${AXE}\n})())`)
  const { violations } = await frame.evaluate(
    (selector) => window.axe.run(selector ?? document),
    selector,
  )
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
  )
}

/** The clipboard's text, as a person gets it: by pasting. */
export async function paste(page) {
  await page.evaluate(() => document.body.appendChild(document.createElement('textarea')))
  const area = page.locator('textarea')
  await area.press('ControlOrMeta+V')
  const text = await area.inputValue()
  await area.evaluate((element) => element.remove())
  return text
}
