// npm run bench:props: what the checks of props add to mounting and updating, in Chromium.
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { storeguard } from 'storeguard/vite'
import { createServer, runnerImport } from 'vite'

const support = async (name) =>
  (await runnerImport(fileURLToPath(new URL(`../support/${name}.ts`, import.meta.url)))).module
const { launchChromium } = await support('chromium')
const { createProject, removeProjects } = await support('project')

const COMPONENTS = Number(process.env.COMPONENTS ?? 5000)
const ROWS = Number(process.env.ROWS ?? 10_000)
const SAMPLES = Number(process.env.SAMPLES ?? 15)
const WARM_UP = Math.min(5, SAMPLES)
const LEVELS = 5
const TARGET = 1.1

const component = (script, template) => `<script setup lang="ts">
import type { Book } from './types'
${script}
</script>
<template>${template}</template>`

const levels = Array.from({ length: LEVELS }, (_, index) => {
  const next = index + 1 < LEVELS && `Level${index + 1}`
  const script = `${next ? `import ${next} from './${next}.vue'` : ''}\ndefineProps<{ books: Book[] }>()`
  return [
    `Level${index}.vue`,
    component(script, next ? `<${next} :books />` : '{{ books.length }}'),
  ]
})

const root = createProject({
  'index.html': '<script type="module" src="/main.js"></script>',
  'tsconfig.json': { compilerOptions: { strict: true } },
  'types.ts': `export interface Book {
  id: number
  title: string
  state: 'lent' | 'shelved'
  author: { name: string; born: number }
  tags: string[]
}`,
  'BookRow.vue': component(
    `defineProps<{ book: Book; size: 'sm' | 'lg' }>()`,
    '<li :class="size">{{ book.title }} by {{ book.author.name }}</li>',
  ),
  'BookList.vue': `<script setup>
import BookRow from './BookRow.vue'
defineProps(['books'])
</script>
<template><ul><BookRow v-for="book in books" :key="book.id" :book size="sm" /></ul></template>`,
  ...Object.fromEntries(levels),
  'main.js': `import { _t } from 'storeguard'
import { createApp, h, nextTick, ref } from 'vue'
import BookList from './BookList.vue'
import Level0 from './Level0.vue'
let edition = 0
const makeBooks = (length) => Array.from({ length }, (_, id) => ({
  id, title: 'Book ' + edition++, state: 'lent', author: { name: 'Author ' + id, born: 1900 }, tags: ['a', 'b'],
}))
/** Off the page, since layout would hide the cost of the checks. */
async function mountAndUpdate(type, first, second) {
  const books = ref(first)
  const app = createApp({ render: () => h(type, { books: books.value }) })
  const start = performance.now()
  app.mount(document.createElement('div'))
  await nextTick()
  const mounted = performance.now()
  books.value = second
  await nextTick()
  const times = { mount: mounted - start, update: performance.now() - mounted }
  app.unmount()
  return times
}
async function countWalks(length) {
  let walks = 0
  const books = makeBooks(length)
  Object.defineProperty(books[0], 'title', { enumerable: true, get: () => (walks++, 'Counted') })
  await mountAndUpdate(Level0, books, [])
  return walks
}
window.bench = {
  rows: (length) => mountAndUpdate(BookList, makeBooks(length), makeBooks(length)),
  levels: (length) => mountAndUpdate(Level0, makeBooks(length), makeBooks(length)),
  countWalks,
  checks: () => [..._t[Symbol.for('storeguard.core')].components.values()]
    .find(({ name }) => name === 'BookRow').props[0].checks,
  violations: () => _t.violations().length,
}`,
})

const browser = await launchChromium()
const servers = []

async function open(props) {
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    cacheDir: `node_modules/.vite-${props}`,
    plugins: [vue(), storeguard({ auto: true, overlay: false, props })],
    optimizeDeps: { include: ['storeguard'] },
    server: { host: '127.0.0.1', port: 0 },
  })
  servers.push(await server.listen())
  const tab = await browser.newPage()
  tab.setDefaultTimeout(120_000)
  await tab.goto(server.resolvedUrls.local[0])
  await tab.waitForFunction(() => {
    const poll = window.bench && window.__STOREGUARD__.request('{"type":"poll","cursors":[]}')
    return poll && JSON.parse(poll).result.guards[0].typesStatus.state === 'current'
  })
  return (name, argument) =>
    tab.evaluate(([name, argument]) => window.bench[name](argument), [name, argument])
}

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1]
const show = (ms) => `${ms.toFixed(1)} ms`.padStart(10)

const [off, on] = [await open(false), await open('warn')]

async function compare(title, name, size, target) {
  const rounds = { off: [], on: [] }
  // The two alternate, so that a slow moment of the machine hits both.
  for (let round = 0; round < WARM_UP + SAMPLES; round++) {
    rounds.off.push(await off(name, size))
    rounds.on.push(await on(name, size))
  }
  console.log(`${title.padEnd(38)}       Off        On`)
  for (const step of ['mount', 'update']) {
    const [plain, checked] = [rounds.off, rounds.on].map((each) =>
      median(each.slice(WARM_UP).map((times) => times[step])),
    )
    const ratio = checked / plain
    const verdict = `  → ${ratio.toFixed(2)} (target ${target}: ${ratio <= target ? 'met' : 'MISSED'})`
    console.log(`  ${step.padEnd(36)}${show(plain)}${show(checked)}${target ? verdict : ''}`)
  }
}

try {
  console.log(`Chromium ${browser.version()}, ${cpus().length} × ${cpus()[0].model}`)
  await compare(`${COMPONENTS} components with an object prop`, 'rows', COMPONENTS, TARGET)
  const checks = await on('checks')
  if (checks !== 2 * COMPONENTS * (WARM_UP + SAMPLES) || (await on('violations')))
    throw new Error(`Not every prop was checked and found good: ${checks} checks.`)
  await compare(`${ROWS} rows handed down ${LEVELS} levels`, 'levels', ROWS)
  console.log(`  Walks of the list: ${await on('countWalks', ROWS)}`)
} finally {
  await Promise.all([browser.close(), ...servers.map((server) => server.close())])
  removeProjects()
}
