import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, expect, test } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { createProject, writeFiles } from '../support/project.js'
import { until } from '../support/until.js'
import { serveApp } from '../support/vite.js'

const browser = await launchChromium()
afterAll(() => browser.close())

const guard = (type) =>
  `guard: { state: { n: '${type}' }, getters: { same: '${type}' }, actions: { set: { args: ['${type}'] } } }`

const styles = {
  options: (type) =>
    `{ state: () => ({ n: 1 }), getters: { same: (s) => s.n }, actions: { set(n) { this.n = n } }, ${guard(type)} }`,
  setup: (type) => `() => {
    const n = ref(1)
    return { n, same: computed(() => n.value), set: (value) => void (n.value = value) }
  }, { ${guard(type)} }`,
}

test.each(Object.entries(styles))(
  'an edited guard option of a store in the %s style applies, once',
  async (_style, definition) => {
    const store = (type) => ({
      'store.js': `import { acceptHMRUpdate, defineStore } from 'pinia'
      import { computed, ref } from 'vue'
      export const useCounter = defineStore('counter', ${definition(type)})
      const update = acceptHMRUpdate(useCounter, import.meta.hot)
      import.meta.hot.accept((module) => (update(module), (window.applied = module.type)))
      export const type = '${type}'`,
    })
    const root = createProject({
      ...store('number'),
      'index.html': '<script type="module" src="/main.js"></script>',
      'main.js': `import { createPinia } from 'pinia'
      import { _t } from 'storeguard'
      import { guardPlugin } from 'storeguard/pinia'
      import { createApp } from 'vue'
      import { useCounter } from './store.js'
      createApp({}).use(createPinia().use(guardPlugin()))
      const counter = useCounter()
      window.faultsOf = (value) => {
        counter.set(1)
        _t.clear()
        counter.set(value)
        counter.same
        return _t.violations().map(({ kind, subject, type, count }) => [kind, subject, type, count].join(' '))
      }`,
    })
    const { url } = await serveApp(root, undefined, {
      optimizeDeps: {
        include: ['vue', 'pinia', 'storeguard > ajv', 'storeguard > ajv-formats/dist/formats.js'],
      },
    })
    const page = await browser.newPage()
    await page.goto(url)
    await until('the app', () => page.evaluate(() => Boolean(window.faultsOf)))
    const faultsOf = (value) => page.evaluate((each) => window.faultsOf(each), value)
    expect(await faultsOf(1.5)).toEqual([])

    for (const [type, good, bad] of [
      ['integer', 2, 1.5],
      ['integer | string', 'x', null],
    ]) {
      // The file watcher drops a change that follows another within 50 ms.
      await sleep(200)
      writeFiles(root, store(type))
      await until('the update', () => page.evaluate((each) => window.applied === each, type))
      expect(await faultsOf(good)).toEqual([])
      expect(await faultsOf(bad)).toEqual([
        `argument counter.set ${type} 1`,
        `state counter ${type} 1`,
        `getter counter.same ${type} 1`,
      ])
    }
  },
)
