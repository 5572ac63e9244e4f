// The app of the inference benchmark: 50 stores (or `STORES`) with ten types each, and three stores that import large libraries.
// With `COMPONENTS=500`, it also shows that many components with typed props.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import manifest from '../../package.json' with { type: 'json' }

export const STORES = Number(process.env.STORES ?? 50)
export const COMPONENTS = Number(process.env.COMPONENTS ?? 0)
const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url))
const DEPENDENCIES = {
  '@faker-js/faker': '9',
  '@vitejs/plugin-vue': '6',
  pinia: '3',
  'pixi.js': '8',
  vite: '8',
  vue: '3.5',
  vuetify: '3',
}

export const range = (length) => Array.from({ length }, (_, index) => index)

/** Ten types, which also refer to those of another module. */
export function typesModule(n) {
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

/** They form a binary tree, so that each is a parent too, or a leaf. */
function componentModule(n) {
  const m = n % STORES
  const children = [2 * n + 1, 2 * n + 2].filter((child) => child < COMPONENTS)
  return `<script setup lang="ts">
import type { Entity${m}, Status${m} } from '@/types/m${m}'
${children.map((child) => `import C${child} from './C${child}.vue'`).join('\n')}
defineProps<{ rows: Entity${m}[]; status: Status${m}; title?: string }>()
</script>
<template>
  <p>{{ rows.length }} {{ status }}</p>
  ${children.map((child) => `<C${child} :rows="[]" status="open" />`).join('\n  ')}
</template>`
}

const LIBRARY_STORES = {
  theme: `import { createVuetify, type ThemeDefinition } from 'vuetify'
export const useStore = defineStore('theme', () => {
  const custom = ref<ThemeDefinition>({ dark: true })
  return { custom, create: () => createVuetify({ theme: { themes: { custom: custom.value } } }) }
})`,
  scene: `import { Container, type PointData } from 'pixi.js'
export const useStore = defineStore('scene', () => {
  const stage = shallowRef(new Container())
  const path = ref<PointData[]>([])
  return { stage, path, moveTo: (point: PointData) => void path.value.push(point) }
})`,
  people: `import { faker } from '@faker-js/faker'
export const useStore = defineStore('people', () => {
  const invent = () => ({ name: faker.person.fullName(), born: faker.date.birthdate() })
  return { people: ref([invent()]), invent }
})`,
}

function mainModule() {
  const stores = [...range(STORES).map((n) => `s${n}`), ...Object.keys(LIBRARY_STORES)]
  return `import { createPinia } from 'pinia'
import { createApp } from 'vue'
${stores.map((name) => `import { useStore as ${name} } from './stores/${name}'`).join('\n')}
${COMPONENTS ? "import C0 from './components/C0.vue'" : ''}
const pinia = createPinia()
const app = createApp(${COMPONENTS ? "C0, { rows: [], status: 'open' }" : '{}'}).use(pinia)
${COMPONENTS ? "app.mount(document.body.appendChild(document.createElement('div')))" : ''}
for (const use of [${stores}]) use(pinia)
s1(pinia).busy = 'a fault, to see when it is reported' as any
;(window as any).started = true`
}

const VITE_CONFIG = `const guards = process.env.GUARDS
const plugins = guards === 'on' ? [(await import('storeguard/vite')).storeguard({ auto: true })] : []
${COMPONENTS ? "plugins.unshift((await import('@vitejs/plugin-vue')).default())" : ''}
export default {
  plugins,
  cacheDir: 'node_modules/.vite-' + guards,
}`

/** Writes the app to a folder outside the project, which keeps its packages for the next run. */
export function installApp() {
  const root = process.env.BENCH_APP ?? join(realpathSync(tmpdir()), 'storeguard-infer-bench')
  function write(path, text) {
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
  rmSync(join(root, 'src'), { recursive: true, force: true })
  write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['src'] }))
  write('vite.config.js', VITE_CONFIG)
  write('index.html', '<script type="module" src="/src/main.ts"></script>')
  write('src/main.ts', mainModule())
  for (const n of range(STORES)) {
    write(`src/types/m${n}.ts`, typesModule(n))
    write(`src/stores/s${n}.ts`, storeModule(n))
  }
  for (const n of range(COMPONENTS)) write(`src/components/C${n}.vue`, componentModule(n))
  const head = "import { defineStore } from 'pinia'\nimport { ref, shallowRef } from 'vue'\n"
  for (const [name, code] of Object.entries(LIBRARY_STORES))
    write(`src/stores/${name}.ts`, head + code)

  const dependencies = { ...DEPENDENCIES, ...manifest.dependencies }
  const { optionalDependencies } = manifest
  write('package.json', JSON.stringify({ type: 'module', dependencies, optionalDependencies }))
  const flags = ['--no-audit', '--no-fund', '--ignore-scripts', '--prefer-offline']
  execFileSync('npm', ['install', ...flags], { cwd: root, stdio: 'inherit' })

  // A copy, since Vite would serve a linked package file by file instead of bundling it.
  rmSync(join(root, 'node_modules/.vite-on'), { recursive: true, force: true })
  for (const name of ['package.json', 'dist'])
    cpSync(join(REPOSITORY, name), join(root, 'node_modules/storeguard', name), { recursive: true })
  return { root, write, read: (path) => readFileSync(join(root, path), 'utf8') }
}
