// What inference adds to a first page load and to an edit, in an app of 50 stores and 500 types.
// Run `npm run bench:infer`. Each round has a process of its own.
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const STORES = 50
const TYPES_PER_STORE = 10
const ROUNDS = Number(process.env.ROUNDS ?? 3)
const EDITS = 5
/** Which modules of types are edited, and how many stores use each. */
const EDITED = [
  [49, 1],
  [5, 7],
  [0, STORES],
]
const SELF = fileURLToPath(import.meta.url)
const REPOSITORY = join(dirname(SELF), '../..')

const range = (length) => Array.from({ length }, (_, index) => index)
const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1]

/** Ten types, which also refer to those of another module. */
function typesModule(n) {
  const other = n >> 1
  return `${n ? `import type { Entity${other} } from './m${other}'` : ''}
export type Status${n} = 'new${n}' | 'open' | 'closed'
export enum Level${n} { Low = 'low', High = 'high' }
export interface Address${n} { street: string; city: string; zip?: string; at: [number, number] }
export interface Owner${n} { id: number; name: string; address: Address${n} | null; since: Date }
export interface Line${n} {
  sku: string
  /** @minimum 1 */
  qty: number
  tags: Set<string>
}
export interface Node${n} { label: string; children: Node${n}[] }
export type Event${n} = { kind: 'add'; line: Line${n} } | { kind: 'drop'; sku: string }
export interface Entity${n} {
  id: string; status: Status${n}; level: Level${n}; owner: Owner${n}; lines: Line${n}[]
  tree: Node${n}; meta: Record<string, string>; ${n ? `related?: Entity${other};` : ''}
}
export type Draft${n} = Partial<Omit<Entity${n}, 'id'>>
export interface Page${n}<T> { items: T[]; total: number }`
}

function storeModule(n) {
  const head = `import { defineStore } from 'pinia'
import type { Draft${n}, Entity${n}, Event${n}, Page${n}, Status${n} } from '@/types/m${n}'
const get = async (url: string): Promise<Page${n}<Entity${n}>> => (await fetch(url)).json()`
  return n % 2
    ? `${head}
export const useStore = defineStore('s${n}', {
  state: () => ({ rows: [] as Entity${n}[], draft: {} as Draft${n}, log: [] as Event${n}[], busy: false }),
  getters: { open: (state) => state.rows.filter((row) => row.status === 'open') },
  actions: {
    async load(status?: Status${n}) { const page = await get('/' + status); this.rows = page.items; return page },
    add(row: Entity${n}) { this.rows.push(row) },
    find(id: string) { return this.rows.find((row) => row.id === id) },
  },
})`
    : `${head}
import { computed, ref } from 'vue'
export const useStore = defineStore('s${n}', () => {
  const rows = ref<Entity${n}[]>([]), draft = ref<Draft${n}>({}), log = ref<Event${n}[]>([]), busy = ref(false)
  const open = computed(() => rows.value.filter((row) => row.status === 'open'))
  async function load(status?: Status${n}) { const page = await get('/' + status); rows.value = page.items; return page }
  function add(row: Entity${n}) { rows.value.push(row) }
  function find(id: string) { return rows.value.find((row) => row.id === id) }
  return { rows, draft, log, busy, open, load, add, find }
})`
}

function writeApp(root) {
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), text)
  }
  const compilerOptions = {
    strict: true,
    target: 'ESNext',
    module: 'ESNext',
    moduleResolution: 'bundler',
    lib: ['ES2022', 'DOM', 'DOM.Iterable'],
    types: ['vite/client'],
    paths: { '@/*': ['./src/*'] },
  }
  write('package.json', '{ "type": "module" }')
  write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['src'] }))
  write('index.html', '<script type="module" src="/src/main.ts"></script>')
  for (const n of range(STORES)) {
    write(`src/types/m${n}.ts`, typesModule(n))
    write(`src/stores/s${n}.ts`, storeModule(n))
  }
  write(
    'src/main.ts',
    `import { createPinia } from 'pinia'
import { createApp } from 'vue'
import { check } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
${range(STORES)
  .map((n) => `import { useStore as use${n} } from './stores/s${n}'`)
  .join('\n')}
const pinia = createPinia().use(guardPlugin())
createApp({}).use(pinia)
;[${range(STORES).map((n) => `use${n}`)}].map((use) => use(pinia))
/** The keys that an entity must have, as the page knows them. */
;(window as any).missing = (n: number) => check('Entity' + n, {}).map(({ path }) => path[0])`,
  )
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(REPOSITORY, join(root, 'node_modules/storeguard'), 'junction')
  for (const name of ['vue', 'pinia', 'vite', 'typescript'])
    symlinkSync(
      join(REPOSITORY, 'node_modules', name),
      join(root, 'node_modules', name),
      'junction',
    )
}

/** From starting the server until the stores exist, and from saving a type until a guard applies it. */
async function round(root, infer, executablePath) {
  const { createServer } = await import('vite')
  const { chromium } = await import('playwright-core')
  const { storeguard } = await import('storeguard/vite')
  const browser = await chromium.launch({ executablePath })
  const page = await browser.newPage()
  const start = performance.now()
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'warn',
    plugins: [storeguard({ infer, overlay: false })],
    server: { host: '127.0.0.1', port: 0 },
  })
  try {
    await server.listen()
    await page.goto(server.resolvedUrls.local[0], { timeout: 120_000 })
    await page.waitForFunction(() => window.missing)
    const load = performance.now() - start
    async function edit(n, count) {
      const key = `added${count}`
      const applied = page.waitForFunction(
        ([n, key]) => window.missing(n).includes(key),
        [n, key],
        { polling: 10, timeout: 120_000 },
      )
      const saved = performance.now()
      writeFileSync(
        join(root, `src/types/m${n}.ts`),
        typesModule(n).replace('id: string;', `${key}: number; id: string;`),
      )
      await applied
      return performance.now() - saved
    }
    const edits = EDITED.map(() => [])
    for (const [index, [n]] of infer ? EDITED.entries() : [])
      for (const count of range(EDITS)) edits[index].push(await edit(n, count))
    return { load, edits }
  } finally {
    await browser.close()
    await server.close()
    for (const [n] of EDITED) writeFileSync(join(root, `src/types/m${n}.ts`), typesModule(n))
  }
}

function findChromium() {
  if (process.env.CHROME_PATH) return process.env.CHROME_PATH
  return execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim()
}

if (process.argv[2]) {
  console.log(
    JSON.stringify(await round(process.argv[2], process.argv[3] === 'true', findChromium())),
  )
} else {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'storeguard-bench-')))
  try {
    writeApp(root)
    const run = (infer) =>
      JSON.parse(
        execFileSync(process.execPath, [SELF, root, infer], {
          stdio: ['ignore', 'pipe', 'inherit'],
        }),
      )
    // Unmeasured, so that no round is the first to read Vite and the browser from disk.
    run(false)
    const pair = () => ({ off: run(false), on: run(true) })
    const rounds = range(ROUNDS).map(() => {
      rmSync(join(root, 'node_modules/.vite/storeguard'), { recursive: true, force: true })
      return { cold: pair(), cached: pair() }
    })
    const ms = (time) => `${Math.round(time)} ms`
    console.log(`${STORES} stores, ${STORES * TYPES_PER_STORE} types, medians of ${ROUNDS} rounds`)
    console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`)
    const starts = { cold: 'nothing cached', cached: "the compiler's bytecode cached" }
    for (const [start, words] of Object.entries(starts)) {
      const [off, on] = ['off', 'on'].map((key) =>
        median(rounds.map((each) => each[start][key].load)),
      )
      console.log(
        `First page load, ${words}: ${ms(off)} without inference, ${ms(on)} with it, ${ms(on - off)} added`,
      )
    }
    for (const [index, [, users]] of EDITED.entries()) {
      const times = rounds.flatMap((each) => each.cold.on.edits[index])
      console.log(
        `From saving a type that ${users} of the stores use until the page has it: ${ms(median(times))}, at worst ${ms(Math.max(...times))}`,
      )
    }
  } finally {
    rmSync(root, { recursive: true, force: true })
  }
}
