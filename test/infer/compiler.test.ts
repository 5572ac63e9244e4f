import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { InferenceSession } from '../../src/infer/session.js'
import { createFolder, removeProjects, REPOSITORY } from '../support/project.js'
import { until } from '../support/until.js'
import { startApp, tsconfig, writeApp } from './app.js'

const ENTRY = join(REPOSITORY, 'dist/inferrer.js')
const store = (id, from) => `import { defineStore } from 'pinia'
  import type { Value } from '${from}'
  export const useStore = defineStore('${id}', { actions: { set(value: Value) {} } })`
const FILES = { 'src/a.ts': store('a', './types'), 'src/types.ts': 'export type Value = string' }

function openSession(root, { entry = ENTRY, ...options } = {}) {
  const warnings = []
  const inferrer = { root, stores: true, production: false, ...options }
  const session = new InferenceSession({ inferrer, entry, warn: (text) => warnings.push(text) })
  onTestFinished(async () => {
    await session.close()
    removeProjects()
  })
  const contracts = async () => JSON.parse((await session.current()).json).contracts
  return { session, warnings, contracts }
}

/** The ids of the running processes that have the app's folder in their command line. */
function processesFor(root) {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,args='], { encoding: 'utf8' }).split(
    '\n',
  )
  return lines.filter((line) => line.includes(root)).map((line) => parseInt(line))
}

test.each([
  ['5.5.4', { baseUrl: 'src', target: 'es5', module: 'commonjs', moduleResolution: 'node' }, true],
  ['6.0.3', { paths: { 'models/*': ['./src/models/*'] } }, false],
  ['7.1.2', { paths: { 'models/*': ['./src/models/*'] } }, false],
])(
  "an app with TypeScript %s is inferred by that version's defaults",
  async (version, options, takesNull) => {
    const typescript = createFolder({ 'package.json': { name: 'typescript', version } })
    const files = {
      'tsconfig.json': {
        compilerOptions: { suppressImplicitAnyIndexErrors: true, ...options },
        include: ['src'],
      },
      'src/store.ts': store('old', 'models/value'),
      'src/models/value.ts': 'export type Value = string',
    }
    const app = await startApp(files, { packages: { typescript } })
    const { set } = (await app.load('src/store.ts')).useStore()
    set(1)
    expect(app.take()).toHaveLength(1)
    set(null)
    expect(app.take()).toHaveLength(takesNull ? 0 : 1)
    expect(app.warnings).toEqual([])
  },
)

test('after each edit, the types are those that a fresh compiler gives', async () => {
  const files = {
    'tsconfig.json': tsconfig({ lib: ['ES2022'] }),
    'src/a.ts': store('a', './via'),
    'src/b.ts': store('b', './sides'),
    'src/c.ts': store('c', './literal'),
    'src/via.ts': "export * from './types'",
    'src/types.ts': 'export interface Value { tag: Tag; inner: { n: 1 } }',
    'src/sides.ts': "export type Value = 'left' | 'right'",
    'src/literal.ts': "export type Value = { side: 'left' | 'right' }",
    'src/tag.d.ts': "type Tag = 'old'",
  }
  const { root, write } = writeApp(files)
  const { session } = openSession(root)
  async function typesOf(each) {
    const { documents, contracts } = JSON.parse((await each.current()).json)
    return {
      contracts,
      ...Object.fromEntries(documents.map(({ uri, document }) => [uri, document])),
    }
  }
  for (const [file, from, to] of [
    ['src/types.ts', 'n: 1', 'n: 2'],
    ['src/sides.ts', "'right'", "'top'"],
    ['src/tag.d.ts', 'old', 'new'],
    ['src/via.ts', './types', './sides'],
  ]) {
    const before = await typesOf(session)
    write(file, files[file].replace(from, to))
    expect(session.changed(join(root, file), 'update')).toBe('will')
    const after = await typesOf(session)
    expect(after, file).not.toEqual(before)
    expect(after, file).toEqual(await typesOf(openSession(root).session))
  }
})

test('a file that was read in the middle of being saved is read again', async () => {
  const { root, write } = writeApp(FILES)
  const { session, contracts } = openSession(root)
  const before = await contracts()

  // An editor empties the file and then fills it, and the watcher tells of the first step alone.
  write('src/a.ts', '')
  session.changed(`${root}/src/a.ts`, 'update')
  const after = contracts()
  // Blocks, so that the other process has read the empty file but its answer has not been taken.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000)
  write('src/a.ts', FILES['src/a.ts'])

  expect(await after).toEqual(before)
})

test('saved types are used again only while their files are unchanged', async () => {
  const { root, write } = writeApp(FILES)
  const options = { cacheFile: join(root, 'node_modules/.cache/inferred.json') }
  const { json } = await openSession(root, options).session.current()
  const restore = (more) => openSession(root, { ...options, ...more }).session.restore()
  await until('the saved types', () => restore())
  expect(restore().json).toBe(json)
  expect(restore({ stores: false })).toBeUndefined()
  write('src/types.ts', 'export type Value = number')
  expect(restore()).toBeUndefined()
  write('node_modules/.cache/inferred.json', '{ "broken')
  expect(restore()).toBeUndefined()
})

test('a compiler that cannot start is told of once, and leaves no types', async () => {
  const { root } = writeApp(FILES)
  const { session, warnings, contracts } = openSession(root, { entry: join(root, 'gone.js') })
  expect(await contracts()).toEqual({})
  session.changed(join(root, 'src/types.ts'), 'update')
  expect(await contracts()).toEqual({})
  expect(warnings).toEqual([expect.stringContaining('Only hand-written guards apply')])
})

test.skipIf(process.platform === 'win32')('a compiler that has died is started again', async () => {
  const { root, write } = writeApp(FILES)
  const { session, warnings, contracts } = openSession(root)
  await session.current()
  for (const id of processesFor(root)) process.kill(id, 'SIGKILL')
  write('src/types.ts', 'export type Value = number')
  session.changed(join(root, 'src/types.ts'), 'update')
  expect((await contracts())['a in src/a.ts'].actions.set.args[0][0]).toBe('number')
  expect(warnings).toEqual([expect.stringContaining('started again')])
})

test.skipIf(process.platform === 'win32')(
  'the compiler does not outlive a killed Vite',
  async () => {
    const { root } = writeApp({
      ...FILES,
      'serve.js': `import { createServer } from 'vite'
      import { storeguard } from 'storeguard/vite'
      const server = await createServer({ plugins: [storeguard({ infer: true })], server: { middlewareMode: true, ws: false } })
      await server.environments.ssr.transformRequest('/src/a.ts')
      console.log('ready')`,
    })
    const vite = spawn(process.execPath, ['serve.js'], { cwd: root })
    onTestFinished(() => {
      vite.kill()
      removeProjects()
    })
    for await (const chunk of vite.stdout) if (String(chunk).includes('ready')) break
    expect(processesFor(root).length).toBeGreaterThanOrEqual(3)
    vite.kill('SIGKILL')
    await once(vite, 'exit')
    await expect.poll(() => processesFor(root), { timeout: 20_000 }).toEqual([])
  },
)
