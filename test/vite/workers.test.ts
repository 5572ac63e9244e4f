import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'vite'
import { expect, onTestFinished, test, vi } from 'vitest'
import { storeguard } from '../../src/vite/index.js'
import { createProject, writeFiles } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const store = (id) => `
  import { defineStore } from 'pinia'
  export const use = defineStore('${id}', { state: () => ({ n: 1 }) })`

/** Spoils each store, checks a text against Id, and prints the subjects of the violations. */
const spoiler = (...files) => `
  import { _t } from 'storeguard'
  import { createGuardedPinia } from 'storeguard/testing'
  ${files.map((file) => `import { use as ${file} } from './${file}.ts'`).join('\n')}
  _t.configure({ log: false })
  for (const use of [${files}]) use(createGuardedPinia()).$patch({ n: 'x' })
  _t('Id')('text')
  console.log(JSON.stringify(_t.violations().map(({ subject }) => subject)))`

const STARTER = `globalThis.start = () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })`
const APP = {
  'tsconfig.json': {
    compilerOptions: { strict: true, module: 'esnext', moduleResolution: 'bundler' },
  },
  'Id.json': { type: 'string' },
  'first.ts': store('first'),
  'worker.js': spoiler('first'),
  'main.js': `${STARTER}\n${spoiler('first')}`,
}
const OPTIONS = { infer: true, schemas: 'Id.json', dts: false }

function runBuilt(root) {
  const worker = readdirSync(join(root, 'dist/assets')).find((name) => name.startsWith('worker'))
  const run = (file) =>
    JSON.parse(execFileSync(process.execPath, [join(root, 'dist', file)], { encoding: 'utf8' }))
  return { page: run('main.js'), worker: run(`assets/${worker}`) }
}

test.each(['precompile', 'keep'])(
  "under %j, a worker's stores are guarded by their types",
  async (production) => {
    const root = createProject(APP)
    await buildApp(root, { ...OPTIONS, production })
    expect(runBuilt(root)).toEqual({ page: ['first'], worker: ['first'] })
  },
)

test('a watching build follows a schema into its workers, and guards a new store', async () => {
  vi.stubEnv('NODE_ENV', 'production')
  const root = createProject(APP)
  const watcher = await build({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [storeguard({ ...OPTIONS, production: 'precompile' })],
    build: {
      watch: {},
      modulePreload: false,
      rolldownOptions: { input: join(root, 'main.js'), output: { entryFileNames: 'main.js' } },
    },
  })
  onTestFinished(() => watcher.close())
  const built = () => expect.poll(() => runBuilt(root), { timeout: 40_000, interval: 500 })
  await built().toEqual({ page: ['first'], worker: ['first'] })

  writeFiles(root, { 'Id.json': { type: 'integer' } })
  await built().toEqual({ page: ['first', 'Id'], worker: ['first', 'Id'] })

  writeFiles(root, {
    'second.ts': store('second'),
    'main.js': `${STARTER}\n${spoiler('first', 'second')}`,
  })
  await built().toMatchObject({ page: ['first', 'second', 'Id'] })
}, 150_000)
