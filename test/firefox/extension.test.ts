import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { EXTENSION } from '../support/devtools.ts'
import { firefoxPath, launchFirefox } from '../support/firefox.ts'
import { tryTabs } from '../support/hosts.ts'
import { serveLibrary } from '../support/library.ts'
import { eventually } from '../support/panel.ts'
import { lineOf, serveShop } from '../support/shop.ts'
import { until } from '../support/until.ts'

const INSTALL_MS = 600_000

let shop, firefox

const textOf = (selector) => () =>
  firefox.inPanel(`document.querySelector(${JSON.stringify(selector)})?.innerText`)
const subjects = () =>
  firefox.inPanel(`[...document.querySelectorAll('.subject')].map((each) => each.textContent)`)
const click = (selector) =>
  firefox.inPanel(`document.querySelector(${JSON.stringify(selector)}).click()`)
const setBadCoupon = () => firefox.inPage('outcome(() => cart.setCoupon(5))')

async function visit(query = '') {
  await firefox.goto(shop.url + query)
  await until('the shop', () => firefox.inPage('Boolean(window.cart)'))
}

beforeAll(() => void firefoxPath(), INSTALL_MS)

beforeAll(async () => {
  shop = await serveShop()
  firefox = await launchFirefox(EXTENSION)
  await visit()
  await firefox.inPage(`document.querySelector('button').click()`)
  await firefox.openPanel()
})

afterAll(async () => {
  await firefox?.close()
  await shop?.close()
})

test('shows an earlier and a live violation, with the original line and the schema', async () => {
  await eventually(subjects).toEqual(['cart.add'])
  await click('[role=option]')
  await eventually(textOf('.stack')).toContain(lineOf('shop-view.vue', 'cart.add('))
  await eventually(textOf('.schema')).toContain('"minimum": 1')
  await setBadCoupon()
  await eventually(subjects).toEqual(['cart.setCoupon', 'cart.add'])
})

test('exports the log', async () => {
  await click('[aria-label="Export log"]')
  const exported = () =>
    JSON.parse(readFileSync(join(firefox.downloads, readdirSync(firefox.downloads)[0]), 'utf8'))
  await eventually(() => exported().entries.length).toBe(2)
})

test('throws, keeps that across a reload, and bypasses', async () => {
  await click('[value=throw]')
  await eventually(setBadCoupon).toBe('ViolationError')
  await visit('?fault-at-start')
  expect(await firefox.inPage('atStart')).toBe('ViolationError')
  await eventually(subjects).toEqual(['cart.setCoupon'])

  await click('[value=bypass]')
  await eventually(setBadCoupon).toBe('returned')
  await click('[aria-label=Clear]')
  await eventually(textOf('.empty')).toContain('Nothing is being checked')
  await setBadCoupon()
  expect(await firefox.inPage('_t.violations().length')).toBe(0)
})

test('lists the stores, and the guard of a frame of the same origin', async () => {
  await click('#tab-Stores')
  await eventually(textOf('.stores')).toContain('setCoupon')
  await firefox.inPage(
    `void document.body.append(Object.assign(document.createElement('iframe'), { src: 'index.html' }))`,
  )
  await eventually(textOf('.guards option')).toBe('All 2 guards')
})

test('follows the theme', async () => {
  const background = () =>
    firefox.inPanel(`getComputedStyle(document.querySelector('.panel')).backgroundColor`)
  expect(await background()).toBe('rgb(255, 255, 255)')
  await firefox.inBrowser(`Services.prefs.setCharPref('devtools.theme', 'dark')`)
  await eventually(background).toBe('rgb(36, 37, 40)')
})

test('says so on a page without Storeguard', async () => {
  await firefox.goto(`${shop.url}plain.html`)
  await eventually(textOf('.panel')).toContain('Storeguard is not running on this page')
})

test('opens the editor, ignores, and shows Requests, Drift and Stores', async () => {
  const { root, url } = await serveLibrary({ overlay: false })
  await firefox.goto(url)
  const inPanel = (run, argument) =>
    firefox.inPanel(`(${run})(document.querySelector('.panel'), ${JSON.stringify(argument)})`)
  await tryTabs({ inPage: firefox.inPage, inPanel }, { root })
})
