// An app, and test files for a real Playwright to run. A test's name says whether it must pass or fail.

export const MAIN = `import { createPinia } from 'pinia'
import { createApp } from 'vue'
import { _t, createGuard } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { useCart } from './cart'

interface Unused {
  movesTheLinesBelow: true
}

_t.configure({ devtools: true, ignore: [{ subject: 'known' }] })
createApp({}).use(createPinia().use(guardPlugin()))
const cart = useCart()
_t('integer', 'quantity')(new URLSearchParams(location.search).get('quantity') ?? 1)

Object.assign(window, {
  _t,
  badCall: () => cart.set('2' as never),
  badWrite: () => void (cart.note = 5 as never),
  check: (name: string) => void _t('integer', name)('bad'),
  ownGuard: () => void createGuard({ devtools: true, limit: 0 })('integer', 'own')('bad'),
})`

export const PAGES = {
  'index.html': '<!doctype html><script type="module" src="/src/main.ts"></script>',
  'public/plain.html': '<!doctype html><p>No guard</p>',
  'public/framed.html': `<!doctype html><iframe src="/"></iframe>
    <iframe loading="lazy" src="/plain.html" style="margin-top: 20000px"></iframe>`,
}

export const SPEC = `import { mergeTests, test as base } from '@playwright/test'
import { expect, test } from 'storeguard/playwright'

test('fails: a bad call', async ({ page }) => {
  await page.goto('/?token=secret')
  await page.evaluate('badCall()')
})

test('fails: before a reload and a navigation', async ({ page }) => {
  await page.addInitScript('Math.random = () => 0.5')
  await page.goto('/')
  await page.evaluate('for (const turn of [1, 2]) check("before the reload")')
  await page.reload()
  await page.evaluate('badWrite(); location.href = "/plain.html"')
  await page.waitForURL('**/plain.html')
})

test('fails: in a frame, and in a popup that closes itself', async ({ page }) => {
  await page.goto('/framed.html')
  await page.frames()[1].evaluate('for (const turn of [1, 2, 3]) check("frame")')
  const [popup] = await Promise.all([page.waitForEvent('popup'), page.evaluate('void open("/")')])
  await popup.waitForFunction('window.check')
  await Promise.all([
    popup.waitForEvent('close'),
    popup.evaluate('setTimeout(() => { check("popup"); close() })'),
  ])
})

test('fails: in a context of its own, closed early', async ({ browser }) => {
  const page = await browser.newPage()
  await page.goto('/')
  await page.evaluate('badCall(); ownGuard(); _t.clear()')
  await page.close()
})

test('passes: it expects a violation, and ignored ones do not count', async ({ page, storeguard }) => {
  await page.goto('/')
  for (const turn of [1, 2]) {
    await page.evaluate('check("expected")')
    expect(await storeguard.violations()).toMatchObject([
      { subject: 'expected', count: 1, stack: [{ file: 'src/main.ts' }] },
    ])
    await storeguard.clear()
  }
  await page.evaluate('check("known"); check("in the file")')
})

test('fails: no guard', ({ page }) => page.goto('/plain.html'))

test('fails: only bypassed guards', async ({ page }) => {
  await page.goto('/')
  await page.evaluate('_t.mode = "bypass"')
})

test('passes: it needs no page', () => {})
test('passes: it loads nothing', ({ page }) => page.setContent('<p>Hello</p>'))

test.describe(() => {
  test.use({ requireGuard: false })
  test('passes: it needs no guard', ({ page }) => page.goto('/plain.html'))
})

const merged = mergeTests(
  test,
  base.extend({
    app: async ({ page }, use) => {
      await page.goto('/')
      await use(page)
      await page.evaluate('check("in teardown")')
    },
  }),
)
merged('fails: in a merged fixture', ({ app, storeguard }) => storeguard.clear())

test.describe('a page that tests share', () => {
  let page
  test.beforeAll(async ({ browser }) => {
    page = await browser.newPage()
    await page.goto('/')
    await page.evaluate('check("in beforeAll")')
  })
  test('passes: after a violation in beforeAll', () => {})
  test('fails: the fault of beforeAll again', () => page.evaluate('check("in beforeAll")'))
})`
