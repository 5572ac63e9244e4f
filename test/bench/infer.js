// What `storeguard({ auto: true })` adds to a dev server's start, to its memory and to an edit.
// Run `npm run bench:infer`. It installs its app's packages in the system's temporary folder.
// `COMPONENTS=500` adds components with typed props.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { chromium } from 'playwright-core'
import { COMPONENTS, installApp, range, STORES, typesModule } from './infer-app.js'

const ROUNDS = Number(process.env.ROUNDS ?? 3)
const EDITS = 3
const POLLING = { polling: 10 }
/** Each module of types is used by the stores of the modules below it in a binary tree. */
const usersOf = (module) => range(STORES).filter((n) => isAtOrBelow(n, module)).length
const isAtOrBelow = (n, module) => n === module || (n > module && isAtOrBelow(n >> 1, module))
const EDITED = [STORES - 1, 5, 0]

const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1]

/** In MB, the resident memory of a process, and that of all its descendants together. */
function memoryOf(pid) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' })
  const rows = table
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
  const family = new Set([pid])
  for (const parent of family) for (const [id, ppid] of rows) if (ppid === parent) family.add(id)
  const sum = (wanted) =>
    rows.reduce((total, [id, , kb]) => total + (wanted(id) ? kb : 0), 0) / 1024
  return { vite: sum((id) => id === pid), children: sum((id) => id !== pid && family.has(id)) }
}

async function addressOf(vite) {
  let printed = ''
  for await (const chunk of vite.stdout.iterator({ destroyOnReturn: false })) {
    printed += chunk
    const address = /http:\/\/127\.0\.0\.1:\d+\//.exec(printed)
    if (address) return address[0]
  }
  throw new Error(`Vite did not start:\n${printed}`)
}

/** Runs in the page. The app does not import Storeguard, since that would make it wait for its types. */
function addProbes() {
  const ask = (request) => JSON.parse(window.__STOREGUARD__.request(JSON.stringify(request))).result
  const guard = () => ask({ type: 'poll', cursors: [] }).guards[0]
  window.isReported = () => ask({ type: 'count' }) > 0
  window.isCurrent = () => guard().typesStatus.state === 'current'
  window.hasKey = (n, key) => {
    const address = `src/types/m${n}.ts#/$defs/Entity${n}`
    return JSON.stringify(ask({ type: 'type', guard: guard().id, address }) ?? '').includes(key)
  }
}

/** From saving a type until the page has it, and until it has checked all its stores again. */
async function timeEdit(app, page, module, key) {
  const saved = performance.now()
  const edited = typesModule(module).replace('id: string;', `${key}?: number; id: string;`)
  app.write(`src/types/m${module}.ts`, edited)
  await page.waitForFunction((given) => window.hasKey(...given), [module, key], POLLING)
  const arrived = performance.now() - saved
  await page.waitForFunction(() => window.isCurrent(), null, POLLING)
  return { arrived, checked: performance.now() - saved }
}

/** From an edit that changes no type until the page knows that. */
async function timeComment(app, page, count) {
  const saved = performance.now()
  app.write(
    'src/types/m0.ts',
    `${'// A comment\n'.repeat(count + 1)}${app.read('src/types/m0.ts')}`,
  )
  await page.waitForFunction(() => !window.isCurrent(), null, { polling: 1 })
  await page.waitForFunction(() => window.isCurrent(), null, POLLING)
  return performance.now() - saved
}

/** From starting Vite until the page has made its stores. */
async function round(app, browser, { guards, edits = 0 }) {
  const page = await browser.newPage()
  page.setDefaultTimeout(120_000)
  await page.addInitScript(addProbes)
  const start = performance.now()
  const cli = join(app.root, 'node_modules/vite/bin/vite.js')
  const vite = spawn(process.execPath, [cli, '--host', '127.0.0.1', '--port', '0'], {
    cwd: app.root,
    env: { ...process.env, GUARDS: guards, NO_COLOR: '1' },
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  try {
    await page.goto(await addressOf(vite), { waitUntil: 'commit' })
    await page.waitForFunction(() => window.started, null, { polling: 10 })
    const load = performance.now() - start
    if (guards === 'off') return { load, ...memoryOf(vite.pid) }
    await page.waitForFunction(() => window.isReported(), null, POLLING)
    const reported = performance.now() - start - load
    const memory = memoryOf(vite.pid)
    // Time to save the types.
    await page.waitForTimeout(500)
    const times = EDITED.map(() => [])
    const comments = []
    // Unmeasured, since the compiler may still be starting.
    if (edits) await timeEdit(app, page, STORES - 2, 'first')
    for (const count of range(edits)) {
      for (const [index, module] of EDITED.entries()) {
        // The watcher merges saves that follow each other closely.
        await page.waitForTimeout(500)
        times[index].push(await timeEdit(app, page, module, `added${count}`))
      }
      await page.waitForTimeout(500)
      comments.push(await timeComment(app, page, count))
    }
    return { load, reported, ...memory, times, comments }
  } finally {
    await page.close()
    vite.kill()
    await once(vite, 'exit')
  }
}

const app = installApp()
const executablePath =
  process.env.CHROME_PATH ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim()
const browser = await chromium.launch({ executablePath })
const rounds = { off: [], unsaved: [], saved: [] }
let edited
try {
  // Unmeasured, so that Vite has bundled the dependencies, as it has on all starts but the first.
  for (const guards of ['off', 'on']) await round(app, browser, { guards })
  for (let count = 0; count < ROUNDS; count++) {
    rounds.off.push(await round(app, browser, { guards: 'off' }))
    rmSync(join(app.root, 'node_modules/.vite-on/storeguard'), { recursive: true, force: true })
    rounds.unsaved.push(await round(app, browser, { guards: 'on' }))
    rounds.saved.push(await round(app, browser, { guards: 'on' }))
  }
  rmSync(join(app.root, 'node_modules/.vite-on/storeguard'), { recursive: true, force: true })
  edited = await round(app, browser, { guards: 'on', edits: EDITS })
} finally {
  await browser.close()
}

const medianOf = (kind, key) => Math.round(median(rounds[kind].map((each) => each[key])))
function compare(what, kind, key, unit) {
  const [without, withIt] = [medianOf('off', key), medianOf(kind, key)]
  const figures = `${without} ${unit} without the plugin, ${withIt} ${unit} with it`
  console.log(`${what}: ${figures}, ${(withIt / without).toFixed(2)} times`)
}
console.log(`${STORES + 3} stores, ${COMPONENTS} components, medians of ${ROUNDS} rounds`)
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`)
compare("From the server's start to the first page, with saved types", 'saved', 'load', 'ms')
compare('The same without saved types', 'unsaved', 'load', 'ms')
compare("Vite's process", 'unsaved', 'vite', 'MB')
console.log(`The compiler's processes: ${medianOf('unsaved', 'children')} MB`)
for (const kind of ['saved', 'unsaved'])
  console.log(`From the first page to its violation, ${kind}: ${medianOf(kind, 'reported')} ms`)
for (const [index, module] of EDITED.entries()) {
  const time = (key) => Math.round(median(edited.times[index].map((each) => each[key])))
  console.log(
    `From saving a type that ${usersOf(module)} of the stores use until the page has it: ${time('arrived')} ms, and has checked them again: ${time('checked')} ms`,
  )
}
console.log(
  `The same for a comment above the last of them: ${Math.round(median(edited.comments))} ms`,
)
