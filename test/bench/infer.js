// What the plugin with inference adds to a dev server's start, to its memory and to an edit.
// Run `npm run bench:infer`. It installs its app's packages in the system's temporary folder.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { chromium } from 'playwright-core'
import { installApp, range, STORES, typesModule } from './infer-app.js'

const ROUNDS = Number(process.env.ROUNDS ?? 3)
const EDITS = 3
/** Which modules of types are edited, and how many stores use each. */
const EDITED = [
  { module: 49, users: 1 },
  { module: 5, users: 7 },
  { module: 0, users: STORES },
]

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

/** From saving a type until the page has it. */
async function timeEdit(app, page, module, key) {
  const applied = page.waitForFunction(
    ([n, key]) => window.missing(n).includes(key),
    [module, key],
    {
      polling: 10,
    },
  )
  const saved = performance.now()
  const edited = typesModule(module).replace('id: string;', `${key}: number; id: string;`)
  app.write(`src/types/m${module}.ts`, edited)
  await applied
  return performance.now() - saved
}

/** From starting Vite until the page has made its stores. */
async function round(app, browser, { guards, edits = 0 }) {
  const page = await browser.newPage()
  page.setDefaultTimeout(120_000)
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
    const memory = memoryOf(vite.pid)
    const times = EDITED.map(() => [])
    for (const [index, { module }] of EDITED.entries()) {
      for (const count of range(edits)) {
        // The watcher merges saves that follow each other closely.
        await page.waitForTimeout(200)
        times[index].push(await timeEdit(app, page, module, `added${count}`))
      }
    }
    return { load, ...memory, times }
  } finally {
    await page.close()
    vite.kill()
    await once(vite, 'exit')
    for (const { module } of EDITED) app.write(`src/types/m${module}.ts`, typesModule(module))
  }
}

const app = installApp()
const executablePath =
  process.env.CHROME_PATH ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim()
const browser = await chromium.launch({ executablePath })
const off = []
const on = []
try {
  // Unmeasured, so that Vite has bundled the dependencies, as it has on all starts but the first.
  for (const guards of ['off', 'on']) await round(app, browser, { guards })
  for (const index of range(ROUNDS)) {
    off.push(await round(app, browser, { guards: 'off' }))
    on.push(await round(app, browser, { guards: 'on', edits: index === 0 ? EDITS : 0 }))
  }
} finally {
  await browser.close()
}

function compare(what, key, unit) {
  const [without, withIt] = [off, on].map((rounds) => median(rounds.map((each) => each[key])))
  const figures = `${Math.round(without)} ${unit} without the plugin, ${Math.round(withIt)} ${unit} with it`
  console.log(`${what}: ${figures}, ${(withIt / without).toFixed(2)} times`)
}
console.log(`${STORES + 3} stores, medians of ${ROUNDS} rounds`)
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`)
compare("From the server's start to the first page", 'load', 'ms')
compare("Vite's process", 'vite', 'MB')
console.log(`The compiler's processes: ${Math.round(median(on.map((each) => each.children)))} MB`)
for (const [index, { users }] of EDITED.entries()) {
  const time = Math.round(median(on[0].times[index]))
  console.log(
    `From saving a type that ${users} of the stores use until the page has it: ${time} ms`,
  )
}
