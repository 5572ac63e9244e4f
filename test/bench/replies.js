// npm run bench:replies: a 5 MB reply in Chromium, from the request to the value, and what a tap costs.
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { storeguard } from 'storeguard/vite'
import { createServer, runnerImport } from 'vite'

const support = async (name) =>
  (await runnerImport(fileURLToPath(new URL(`../support/${name}.ts`, import.meta.url)))).module
const { launchChromium } = await support('chromium')
const { createProject, removeProjects } = await support('project')

const WARM_UP = 3
const SAMPLES = 15
const TARGET = 1.5

const text = { type: 'string' }
const number = { type: 'number' }
const object = (properties) => ({ type: 'object', required: Object.keys(properties), properties })
const list = (items) => ({ type: 'array', items })
const Ship = object({
  id: { type: 'integer' },
  name: text,
  status: { enum: ['sailing', 'moored'] },
  heading: { type: 'number', minimum: 0, maximum: 360 },
  position: list(number),
  engine: object({ maker: text, rating: number }),
  flags: list(text),
})
const content = { 'application/json': { schema: object({ page: number, data: list(Ship) }) } }
const openapi = {
  openapi: '3.1.0',
  paths: { '/ships': { get: { responses: { 200: { content } } } } },
}

const rows = JSON.stringify(
  Array.from({ length: 30_500 }, (_, id) => ({
    id,
    name: `Ship number ${id}`,
    status: id % 3 ? 'sailing' : 'moored',
    heading: id % 360,
    position: [(id % 900) / 10, (id % 1700) / 10],
    engine: { maker: `Maker ${id % 50}`, rating: 100 + (id % 700) },
    flags: ['cargo', 'insured'],
  })),
)

/** No two replies are alike, since an equal one would take no room in the history. */
let page = 0
const endpoint = {
  name: 'endpoint',
  configureServer({ middlewares }) {
    middlewares.use('/ships', (_request, response) => {
      response.writeHead(200, { 'content-type': 'application/json', 'cache-control': 'no-store' })
      response.end(`{"page":${page++},"data":${rows}}`)
    })
  },
}

const root = createProject({
  'openapi.json': openapi,
  'index.html': '<script type="module" src="/main.js"></script>',
  'tsconfig.json': { compilerOptions: { strict: true } },
  'api.ts': `export interface Ship {
  id: number
  name: string
  status: 'sailing' | 'moored'
  heading: number
  position: number[]
  engine: { maker: string; rating: number }
  flags: string[]
}
export interface Page { page: number; data: Ship[] }
export async function listShips(): Promise<Page> {
  return (await fetch('/ships')).json()
}`,
  'taps.ts': `import { listShips, type Page, type Ship } from './api'
const loose = (value: unknown): any => value
const looseLater = async (value: unknown): Promise<any> => value
export async function throughTaps() {
  const first: Page = loose(await listShips())
  const second = loose(first) as Page
  return await looseLater(second).then((page: Page) => page)
}
export function take(value: unknown) {
  const ship: Ship = loose(value)
  return ship
}
export async function takeLater(value: unknown) {
  const ship: Ship = await looseLater(value)
  return ship
}`,
  'main.js': `import { _t } from 'storeguard'
import { listShips } from './api.ts'
import { take, takeLater, throughTaps } from './taps.ts'
_t.configure({ log: false })
const ways = {
  'fetch and json()': async () => (await fetch('/ships')).json(),
  'the same in a typed function': listShips,
  'the same through three more taps': throughTaps,
  'fetch, text() and JSON.parse': async () => JSON.parse(await (await fetch('/ships')).text()),
  'XHR and JSON.parse': () => new Promise((resolve) => {
    const xhr = new XMLHttpRequest()
    xhr.onload = () => resolve(JSON.parse(xhr.responseText))
    xhr.open('GET', '/ships')
    xhr.send()
  }),
}
async function time(way) {
  const start = performance.now()
  window.reply = await ways[way]()
  return performance.now() - start
}
function timeSearch(isCopy) {
  const ship = window.reply.data.at(-1)
  _t.clear()
  const start = performance.now()
  _t({ object: { heading: 'string' } })(isCopy ? { ...ship } : ship)
  const ms = performance.now() - start
  if (_t.violations()[0].origin?.certain !== !isCopy) throw new Error('The origin was not found.')
  return ms
}
const core = _t[Symbol.for('storeguard.core')]
function checks() {
  const total = { route: 0, type: 0 }
  for (const { by, checks } of core.replies.checked.values()) total[by] += checks
  return total
}
const ownShips = (heading) => Array.from({ length: 100 }, (_, id) =>
  ({ id, name: 'Own', status: 'moored', heading, position: [0, 0], engine: { maker: 'Own', rating: 1 }, flags: [] }))
const guarded = _t({ object: { id: 'number!', name: 'string!', heading: 'number!' } })((ship) => ship)
const calls = {
  'a guarded call': [guarded, ownShips(1), 200_000],
  "a tap on the app's own value": [take, ownShips(1), 200_000],
  'the same with a bad value': [take, ownShips('north'), 200_000],
  "an awaited tap on the app's own value": [takeLater, ownShips(1), 2000],
  'the same awaited with a bad value': [takeLater, ownShips('north'), 2000],
}
async function timeCalls(name) {
  const [call, ships, count] = calls[name]
  _t.clear()
  const start = performance.now()
  for (let at = 0; at < count; at++) {
    window.ship = call(ships[at % ships.length])
    if (call === takeLater) await window.ship
  }
  // Reading the log runs the checks that were put off.
  if (_t.violations().length) throw new Error("A value of the app's own was reported.")
  return (performance.now() - start) / count
}
const hasTypes = () => core.typesStatus?.state !== 'reading'
window.bench = { ways: () => Object.keys(ways), calls: () => Object.keys(calls), time, timeCalls, timeSearch, checks, hasTypes }`,
})

const browser = await launchChromium()
const servers = []

async function open(on) {
  const options = { schemas: 'openapi.json', overlay: false, replies: on, origins: on }
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    cacheDir: `node_modules/.vite-${on}`,
    plugins: [storeguard(options), endpoint],
    optimizeDeps: { include: ['storeguard'] },
    server: { host: '127.0.0.1', port: 0 },
  })
  servers.push(await server.listen())
  const tab = await browser.newPage()
  await tab.goto(server.resolvedUrls.local[0])
  await tab.waitForFunction(() => window.bench?.hasTypes())
  return (name, argument) =>
    tab.evaluate(([name, argument]) => window.bench[name](argument), [name, argument])
}

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1]
const show = (ms) => `${ms.toFixed(0)} ms`.padStart(8)

const [off, on] = [await open(false), await open(true)]
console.log(`Chromium ${browser.version()}, ${cpus().length} × ${cpus()[0].model}`)
console.log(`${`A reply of ${(rows.length / 1e6).toFixed(1)} MB`.padEnd(34)}     Off      On`)
const ways = await on('ways')
for (const way of ways) {
  const times = { off: [], on: [] }
  // The two alternate, so that a slow moment of the machine hits both.
  for (let round = 0; round < WARM_UP + SAMPLES; round++) {
    times.off.push(await off('time', way))
    times.on.push(await on('time', way))
  }
  const [plain, watched] = [times.off, times.on].map((each) => median(each.slice(WARM_UP)))
  const ratio = watched / plain
  const verdict = `${ratio.toFixed(2)} (target ${TARGET}: ${ratio <= TARGET ? 'met' : 'MISSED'})`
  console.log(`  ${way.padEnd(32)}${show(plain)}${show(watched)}  → ${verdict}`)
}
const { route: byRoute, type: byType } = await on('checks')
if (byRoute !== ways.length * (WARM_UP + SAMPLES) || byType !== 2 * (WARM_UP + SAMPLES))
  throw new Error(`Not every reply was checked once: ${byRoute} by route, ${byType} by type.`)

console.log('Finding an origin in a full history')
for (const isCopy of [false, true]) {
  const times = []
  for (let round = 0; round < 5; round++) times.push(await on('timeSearch', isCopy))
  console.log(
    `  ${(isCopy ? 'of a copy' : 'of a received object').padEnd(40)}${show(median(times))}`,
  )
}

console.log(`${'One call, with a full history'.padEnd(40)}       Off        On`)
for (const name of await on('calls')) {
  const times = { off: [], on: [] }
  for (let round = 0; round < WARM_UP + SAMPLES; round++) {
    times.off.push(await off('timeCalls', name))
    times.on.push(await on('timeCalls', name))
  }
  const shown = [times.off, times.on].map((each) =>
    `${(median(each.slice(WARM_UP)) * 1e6).toFixed(0)} ns`.padStart(10),
  )
  console.log(`  ${name.padEnd(38)}${shown.join('')}`)
}

await Promise.all([browser.close(), ...servers.map((server) => server.close())])
removeProjects()
