import { describe, expect, test } from 'vitest'
import {
  ADD_LINE,
  addBadItem,
  causeThreeFaults,
  launcher,
  page,
  ui,
  visit,
} from '../support/overlay.ts'
import { axeFindings, eventually } from '../support/panel.ts'
import { serveShop } from '../support/shop.ts'

const focused = () =>
  page.evaluate(() => {
    const element = document.querySelector('storeguard-overlay').shadowRoot.activeElement
    return element?.getAttribute('aria-label') ?? element?.innerText
  })

describe('the overlay', () => {
  test('counts on its launcher, and loads the panel only when opened', async () => {
    await visit({ open: false })
    const hasLoadedPanel = () =>
      page.evaluate(() =>
        performance
          .getEntriesByType('resource')
          .some(({ name }) => name.includes('storeguard-mount')),
      )
    await addBadItem()
    await eventually(() => launcher().innerText()).toBe('1')
    expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])
    expect(await hasLoadedPanel()).toBe(false)
    await launcher().click()
    await eventually(ui.subjects).toEqual(['cart.add'])
    expect(await hasLoadedPanel()).toBe(true)
  })

  test('mounts once, unmounts, and mounts again', async () => {
    await visit()
    const count = () => page.locator('storeguard-overlay').count()
    await page.evaluate('void (window.unmount = mountOverlay())')
    expect(await count()).toBe(1)
    await page.evaluate('unmount()')
    expect(await count()).toBe(0)
    await page.evaluate('mountOverlay(), unmount()')
    await eventually(ui.text).toContain('No violations')
  })

  test('keeps its height across a reload', async () => {
    await visit()
    const dock = page.getByRole('region', { name: 'Storeguard' })
    const top = async () => Math.round((await dock.boundingBox()).y)
    await page.getByRole('separator', { name: 'Height of the dock' }).hover()
    await page.mouse.down()
    await page.mouse.move(600, 270)
    await page.mouse.up()
    expect(await top()).toBe(270)
    await page.reload()
    await eventually(top).toBe(270)
  })

  test('has a launcher that can be moved, stays in the window, and remembers its place', async () => {
    await visit({ open: false })
    const centre = async () => {
      const { x, y, width, height } = await launcher().boundingBox()
      return [x + width / 2, y + height / 2].map(Math.round)
    }
    await page.mouse.move(...(await centre()))
    await page.mouse.down()
    await page.mouse.move(900, 300, { steps: 3 })
    await page.mouse.up()
    await launcher().press('ArrowUp')
    const [x, y] = await centre()
    expect(Math.hypot(x - 900, y - 276)).toBeLessThan(2)
    await page.reload()
    await eventually(centre).toEqual([x, y])
    await page.setViewportSize({ width: 400, height: 200 })
    await launcher().click()
    await eventually(ui.text).toContain('No violations')
  })

  test('lets the end of a long page scroll into view', async () => {
    await visit()
    await page.addStyleTag({ content: 'h1 { margin-bottom: 2000px }' })
    await page.getByRole('button', { name: 'Add a bad item' }).click()
    await eventually(ui.subjects).toEqual(['cart.add'])
  })

  test('lets no style or key through, either way', async () => {
    await visit()
    const look = (locator) =>
      locator.evaluate((element) => {
        const { color, fontSize, letterSpacing, padding } = getComputedStyle(element)
        return { color, fontSize, letterSpacing, padding, width: element.offsetWidth }
      })
    const [own, apps] = [ui.tab('Stores'), page.getByRole('button', { name: 'Add a bad item' })]
    const before = await look(own)
    expect((await look(apps)).padding).not.toBe('0px')
    await page.addStyleTag({
      content:
        '* { color: red !important; font-size: 40px !important; letter-spacing: 9px !important; --text: red }',
    })
    expect(await look(own)).toEqual(before)

    await page.evaluate(`window.keys = 0, addEventListener('keydown', () => keys++)`)
    await page.getByLabel('Filter violations').pressSequentially('abc')
    expect(await page.evaluate('keys')).toBe(0)
  })

  test('works in a bundle under a strict Content Security Policy', async () => {
    const headers = {
      'Content-Security-Policy':
        "default-src 'self'; img-src data:; script-src 'self' 'unsafe-eval'",
    }
    const bundled = await serveShop({ built: true, headers })
    try {
      await visit({ url: bundled.url })
      await addBadItem()
      await ui.row(ADD_LINE).click()
      expect(await ui.list.evaluate((list) => list.offsetWidth)).toBeLessThan(600)
    } finally {
      await bundled.close()
    }
  })
})

describe('access', () => {
  test('everything is within reach of the keyboard', async () => {
    await visit({ open: false })
    await page.evaluate('cart.setCoupon(5)')
    await addBadItem()
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key)
    }
    const tabTo = async (name) => {
      for (let step = 0; step < 25 && (await focused()) !== name; step++) await press('Tab')
      expect(await focused()).toBe(name)
    }
    await launcher().press('Enter')
    await eventually(focused).toMatch(/^Violations/)
    await ui.row(ADD_LINE).waitFor()
    await press('Tab', 'ArrowRight')
    await eventually(() => page.evaluate('_t.mode')).toBe('throw')
    await press('/')
    expect(await focused()).toBe('Filter violations')
    await tabTo('Violations')
    await press('ArrowDown')
    await tabTo('Value')
    await press('ArrowDown', 'ArrowRight', 'ArrowRight')
    expect(await ui.details.locator('.active').innerText()).toBe('0: "new"')
    await press('Escape')
    expect([await ui.details.count(), await focused()]).toEqual([0, 'Violations'])
    await press('Home', 'm')
    expect(await ui.subjects()).toEqual(['cart.setCoupon'])
    await press('Escape', 'Escape')
    await eventually(focused).toBe('Open Storeguard: 1 violation')
    await press('Enter')
    await eventually(focused).toMatch(/^Violations/)
    await press('ArrowLeft')
    await page.getByRole('listbox', { name: 'Types' }).waitFor()
  })

  test.for([
    ['light', 400],
    ['dark', 1200],
  ])('every view fits and has no axe findings, %s at %i px', async ([colorScheme, width]) => {
    await visit({ width })
    await page.emulateMedia({ colorScheme })
    await causeThreeFaults()
    await ui.mode('Throw').check()
    await page.evaluate(
      'createGuard(), outcome(() => cart.restock(Array.from({ length: 30 }, () => ({}))))',
    )
    await page.getByLabel('Guard', { exact: true }).waitFor()
    for (const [tab, target] of [
      ['Violations', ui.row('cart.add')],
      ['Drift', page.getByText('does not count its replies')],
      ['Ignored', page.getByText('Nothing is ignored')],
      ['Requests', page.getByText('No requests yet')],
      ['Stores', page.getByText('Only gaps')],
      ['Types', page.getByText('Login')],
    ]) {
      await ui.tab(tab).click()
      await target.click()
      expect(await axeFindings(page, 'storeguard-overlay')).toEqual([])
      const overflowing = await page
        .locator('.panel, .bar, .sheet, .scroller, .row')
        .evaluateAll((all) =>
          all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.className),
        )
      expect(overflowing).toEqual([])
    }
  })
})
