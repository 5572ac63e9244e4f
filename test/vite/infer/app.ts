import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { createLogger, createServer } from 'vite'
import { onTestFinished } from 'vitest'
import { createInference } from '../../../src/vite/infer/index.js'

export const REPOSITORY = fileURLToPath(new URL('../../..', import.meta.url))

/** Set INFER_TYPESCRIPT to the folder of another `typescript` package to run these tests with it. */
export const TYPESCRIPT =
  process.env.INFER_TYPESCRIPT ?? join(REPOSITORY, 'node_modules/typescript')

const PACKAGES = ['vue', 'pinia', '@vueuse/core', '@vitejs/plugin-vue', 'zod', 'vite', 'vitest']

export function tsconfig(options = {}) {
  const compilerOptions = {
    strict: true,
    target: 'ES2022',
    module: 'ESNext',
    moduleResolution: 'bundler',
    skipLibCheck: true,
    types: [],
    paths: { '@/*': ['./src/*'] },
    ...options,
  }
  return JSON.stringify({ compilerOptions, include: ['*.d.ts', 'src/**/*', 'src/**/*.vue'] })
}

const HARNESS = `
export * from 'storeguard'
export * from 'storeguard/testing'
export * as vue from 'vue'`

/** Writes an app to a folder of its own. `packages` maps a name to a folder, or to null to leave it out. */
export function writeApp(files, packages = {}, onEnd = onTestFinished) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'storeguard-infer-')))
  onEnd(() => rmSync(root, { recursive: true, force: true }))
  const place = (path) => {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    return join(root, path)
  }
  const write = (path, text) => writeFileSync(place(path), text)
  const all = {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': tsconfig(),
    'harness.js': HARNESS,
    ...files,
  }
  for (const [path, text] of Object.entries(all)) if (text !== null) write(path, text)
  const links = {
    ...Object.fromEntries(PACKAGES.map((name) => [name, join(REPOSITORY, 'node_modules', name)])),
    storeguard: REPOSITORY,
    typescript: TYPESCRIPT,
    ...packages,
  }
  for (const [name, folder] of Object.entries(links))
    if (folder) symlinkSync(folder, place(`node_modules/${name}`), 'junction')
  return { root, write }
}

export function configFor(root, plugins) {
  const warnings = []
  const customLogger = createLogger('silent')
  customLogger.warn = (message) => warnings.push(message)
  const config = {
    root,
    configFile: false,
    customLogger,
    plugins: [vue(), ...plugins],
    resolve: { alias: { '@': join(root, 'src') } },
  }
  return { config, warnings }
}

/** Runs an app's modules on a Vite dev server, with a guarded Pinia active. */
export async function startApp(files, { packages, plugins = [], folder = '', onEnd = onTestFinished } = {}) {
  const app = writeApp(files, packages, onEnd)
  const inference = createInference()
  const { config, warnings } = configFor(join(app.root, folder), [inference.plugin, ...plugins])
  const server = await createServer({
    ...config,
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  })
  onEnd(() => server.close())
  const load = (path) => server.ssrLoadModule(join(app.root, path))
  const harness = await load('harness.js')
  const { _t } = harness
  _t.configure({ log: false })
  harness.createGuardedPinia()

  /** The messages of the violations since the last call. */
  function take() {
    const messages = _t.violations().map(({ message }) => message)
    _t.clear()
    return messages
  }
  /** What the panel is told about a store, by member. */
  function coverage(id) {
    const { members } = _t[Symbol.for('storeguard.core')].stores.get(id)
    return Object.fromEntries(members.map((member) => [member.name, { ...member }]))
  }
  return { ...app, ...harness, inference, server, warnings, load, take, coverage }
}
