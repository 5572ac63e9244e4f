import { execFileSync } from 'node:child_process'
import { mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import vue from '@vitejs/plugin-vue'
import { createLogger, createServer } from 'vite'
import { onTestFinished } from 'vitest'
import { storeguard } from '../../src/vite/index.js'
import { createFolder, removeProjects, REPOSITORY, writeFiles } from '../support/project.js'

export const installed = (name) => join(REPOSITORY, 'node_modules', name)

const PACKAGES = ['vue', 'pinia', '@vueuse/core', 'zod', 'vite', 'vitest']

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
export function writeApp(files, packages = {}) {
  const all = {
    'package.json': { type: 'module' },
    'tsconfig.json': tsconfig(),
    'harness.js': HARNESS,
    ...files,
  }
  const root = createFolder(Object.fromEntries(Object.entries(all).filter(([, text]) => text)))
  const links = {
    ...Object.fromEntries(PACKAGES.map((name) => [name, installed(name)])),
    storeguard: REPOSITORY,
    ...packages,
  }
  for (const [name, folder] of Object.entries(links)) {
    const path = join(root, 'node_modules', name)
    mkdirSync(dirname(path), { recursive: true })
    if (folder) symlinkSync(folder, path, 'junction')
  }
  return { root, write: (path, text) => writeFiles(root, { [path]: text }) }
}

/** Runs an app's modules on a Vite dev server, with a guarded Pinia active. */
export async function startApp(
  files,
  { options, packages, plugins = [], folder = '', prepare, onEnd = onTestFinished } = {},
) {
  const app = writeApp(files, packages)
  prepare?.(app)
  const root = join(app.root, folder)
  const warnings = []
  const server = await createServer({
    root,
    configFile: false,
    customLogger: { ...createLogger('silent'), warn: (message) => warnings.push(message) },
    plugins: [vue(), storeguard({ infer: true, ...options }), ...plugins],
    resolve: { alias: { '@': join(root, 'src') } },
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  })
  onEnd(async () => {
    await server.close()
    removeProjects()
  })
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
  return { ...app, ...harness, server, warnings, load, take, coverage }
}

/** The ids of the running processes that have the app's folder in their command line. */
export function processesFor(root) {
  const table = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,args='], { encoding: 'utf8' })
  return table
    .split('\n')
    .filter((line) => line.includes(root))
    .map((line) => parseInt(line))
}
