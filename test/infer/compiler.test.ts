import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { stampOf } from '../../src/infer/files.js'
import { InferenceSession } from '../../src/infer/session.js'
import { createFolder, removeProjects, REPOSITORY } from '../support/project.js'
import { until } from '../support/until.js'
import { processesFor, startApp, tsconfig, writeApp } from './app.js'

const store = (id, from) => `import { defineStore } from 'pinia'
  import type { Value } from '${from}'
  export const useStore = defineStore('${id}', { actions: { set(value: Value) {} } })`
const FILES = { 'src/a.ts': store('a', './types'), 'src/types.ts': 'export type Value = string' }

function openSession(
  root,
  { entry = join(REPOSITORY, 'dist/inferrer.js'), onEnd = onTestFinished, ...options } = {},
) {
  /** The files that it has said that it is reading. */
  const unread = new Set()
  const session = new InferenceSession({
    inferrer: { root, stores: true, production: false, ...options },
    entry,
    timeoutMs: 60_000,
    warn: (text) => expect.fail(text),
    onUpdate() {
      const update = session.updateSince(Infinity)
      if (update.unread !== 'all') for (const file of update.unread) unread.add(file)
    },
  })
  session.wantListed('all')
  onEnd(() => {
    session.close()
    removeProjects()
  })
  async function types() {
    await session.read()
    const { files, documents } = session.updateSince(0)
    const present = (records, prefix) =>
      records.flatMap(({ key, json }) => (json ? [[prefix + key, JSON.parse(json)]] : []))
    return Object.fromEntries([...present(files, ''), ...present(documents, 'schemas of ')])
  }
  return { session, types, unread }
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
    'src/d.ts': store('d', './made'),
    'src/via.ts': "export * from './types'",
    'src/types.ts': `import type { Page } from './page'
      export interface Value { tag: Tag; inner: { n: 1 }; page: Page<1>; size: Size }
      /** @minimum 1 */
      type Size = number`,
    'src/page.ts': 'export interface Page<T> { items: T[] }',
    'src/sides.ts': "export type Value = 'left' | 'right'",
    'src/literal.ts': `import type { Page } from './page'
      export type Value = Page<{ side: 'left' | 'right' }>`,
    'src/made.ts': 'const make = () => { return [1] }\nexport type Value = ReturnType<typeof make>',
    'src/tag.d.ts': "type Tag = 'old'",
  }
  const { root, write } = writeApp(files)
  const edited = openSession(root)
  for (const [file, from, to] of [
    ['src/types.ts', 'n: 1', 'n: 2'],
    ['src/types.ts', /^/, '// Only the lines move.\n'],
    ['src/page.ts', /^/, '// So do those of a generic type.\n'],
    ['src/types.ts', 'minimum 1', 'minimum 2'],
    ['src/made.ts', '[1]', "['a']"],
    ['src/sides.ts', "'right'", "'top'"],
    ['src/tag.d.ts', 'old', 'new'],
    ['src/via.ts', './types', './sides'],
  ]) {
    const before = await edited.types()
    files[file] = files[file].replace(from, to)
    write(file, files[file])
    edited.session.changed(join(root, file))
    const after = await edited.types()
    expect(after, to).not.toEqual(before)
    // The schema of a type that nothing uses any more may stay.
    expect(after, to).toEqual({ ...after, ...(await openSession(root).types()) })
  }
}, 180_000)

describe('an edit has only those files read again that it can reach', () => {
  const files = {
    ...FILES,
    'src/b.ts': store('b', './other'),
    'src/other.ts': 'export interface Value { n: 1 }\nexport function f(): number { return 1 }',
  }
  const cleanUps = []
  let app, opened
  beforeAll(async () => {
    app = writeApp(files)
    opened = openSession(app.root, { onEnd: (cleanUp) => cleanUps.push(cleanUp) })
    await opened.types()
  })
  afterAll(() => cleanUps.forEach((cleanUp) => cleanUp()))

  test.each([
    ['a comment', 'src/other.ts', `// Hello\n${files['src/other.ts']}`, []],
    ['the body of a function', 'src/other.ts', files['src/other.ts'].replace('n 1', 'n 2'), []],
    ['a new file', 'src/new.ts', 'export interface Value {}', []],
    ['a type', 'src/other.ts', 'export interface Value { n: 2 }', ['src/b.ts']],
  ])('%s', async (_what, file, text, expected) => {
    opened.unread.clear()
    app.write(file, text)
    opened.session.changed(join(app.root, file))
    await opened.types()
    expect([...opened.unread]).toEqual(expected)
  })
})

test('a file that was read in the middle of being saved is read again', async () => {
  const { root, write } = writeApp(FILES)
  const { session, types } = openSession(root)
  const before = await types()

  // An editor empties the file and then fills it, and the watcher tells of the first step alone.
  write('src/a.ts', '')
  session.changed(`${root}/src/a.ts`)
  const after = types()
  // Blocks, so that the other process has read the empty file but its answer has not been taken.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000)
  write('src/a.ts', FILES['src/a.ts'])

  expect(await after).toEqual(before)
})

test('saved types count only as far as nothing has changed while the server was off', async () => {
  const { root, write } = writeApp({
    'tsconfig.json': tsconfig({ lib: ['ES2022'] }),
    'src/a.ts': store('a', './types'),
    'src/types/index.ts': 'export interface Value { tag: Tag }',
  })
  const cacheFile = join(root, 'node_modules/.cache/types')
  /** Also says whether anything had to be read. */
  async function start() {
    const stamp = stampOf(cacheFile)
    const { session, types } = openSession(root, { cacheFile })
    const found = await types()
    session.close()
    await until('the end of the compiler', () => !processesFor(root).length)
    return { found, hasRead: stampOf(cacheFile) !== stamp }
  }
  let before = await start()
  expect(await start()).toEqual({ ...before, hasRead: false })

  for (const [file, text] of [
    ['src/tag.d.ts', "type Tag = 'new'"],
    ['src/types/index.ts', 'export interface Value { tags: Tag[] }'],
    ['src/types.ts', 'export type Value = number'],
    ['src/b.ts', store('b', './types')],
    ['tsconfig.json', tsconfig({ lib: ['ES2022'], strict: false })],
  ]) {
    write(file, text)
    const after = await start()
    expect(after.found, file).not.toEqual(before.found)
    before = after
  }
  write('node_modules/.cache/types', 'broken')
  expect(await start()).toEqual(before)
}, 180_000)

test('a compiler that cannot start leaves no types, and says why', async () => {
  const { root } = writeApp(FILES)
  const { session, types } = openSession(root, { entry: join(root, 'gone.js') })
  expect(await types()).toEqual({})
  expect(session.outage).toEqual({ cause: expect.stringContaining('code 1'), hasRun: false })
})

test("under Yarn Plug'n'Play, the cause says what to do", async () => {
  const { session, types } = openSession(writeApp(FILES).root)
  process.versions.pnp = '3'
  onTestFinished(() => void delete process.versions.pnp)
  expect(await types()).toEqual({})
  expect(session.outage.cause).toContain('nodeLinker: node-modules')
})

test.skipIf(process.platform === 'win32')(
  'the compiler does not outlive a killed Vite',
  async () => {
    const { root } = writeApp({
      ...FILES,
      'serve.js': `import { createServer } from 'vite'
      import { storeguard } from 'storeguard/vite'
      const server = await createServer({ plugins: [storeguard({ infer: true })], server: { middlewareMode: true, ws: false } })
      await server.ssrLoadModule('/src/a.ts')
      console.log('ready')`,
    })
    const vite = spawn(process.execPath, ['serve.js'], { cwd: root })
    onTestFinished(() => {
      vite.kill()
      removeProjects()
    })
    for await (const chunk of vite.stdout) if (String(chunk).includes('ready')) break
    expect(processesFor(root).length).toBe(2)
    vite.kill('SIGKILL')
    await once(vite, 'exit')
    await expect.poll(() => processesFor(root), { timeout: 20_000 }).toEqual([])
  },
)
