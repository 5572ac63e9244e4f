// Runs our code as on Windows, with `path.win32` for `node:path` and a disk that is only a list.
import { describe, expect, test, vi } from 'vitest'
import { readConfigs } from '../../src/infer/compiler/configs.js'
import { realPath, relativePath } from '../../src/infer/files.js'
import { createPlaceFinder } from '../../src/infer/places/find.js'
import { transpileOnlyOwnCode } from '../../src/nuxt/transpile.js'
import { problemIn } from '../../src/vite/schemas/file-error.js'
import { Sources } from '../../src/vite/fixes/sources.js'
import { ignoreFileIn } from '../../src/vite/ignore/ignore-file.js'
import { entryFile, isOwnFile } from '../../src/vite/own-package.js'

vi.mock('node:path', async (original) => (await original()).win32)

vi.mock('vite', async () => {
  const { posix } = await import('node:path')
  return { normalizePath: (path) => posix.normalize(path.replaceAll('\\', '/')) }
})

// As in a terminal that VS Code has started, where the drive's letter is a small one.
vi.mock('node:module', async (original) => {
  const require = (await original()).createRequire(import.meta.url)
  const resolve = (name) => `c:\\Shop\\node_modules\\${name}`
  return { createRequire: () => Object.assign((name) => require(name), { resolve }) }
})

vi.mock('node:fs', async (original) => {
  const { normalize } = await import('node:path')
  const files = ['C:\\Shop\\src\\Types.ts', 'C:\\Other\\types.ts', 'D:\\lib\\types.ts']
  const disk = [...files, 'C:\\', 'C:\\Shop', 'C:\\Shop\\src', '\\\\nas\\team\\shop']
  function native(path) {
    // A drive alone means its working folder.
    const wanted = normalize(path === 'C:' ? 'C:/Shop' : path).toLowerCase()
    const found = disk.find((each) => each.toLowerCase() === wanted)
    if (!found) throw new Error(`ENOENT: ${path}`)
    return found
  }
  return {
    ...(await original()),
    // Only the native one gives the disk's own case.
    realpathSync: Object.assign((path) => native(path) && normalize(path), { native }),
    statSync: (path) => ({ isFile: () => files.includes(native(path)), mode: 0o666 }),
    accessSync: native,
    readFileSync: (path) => native(path) && Buffer.from('export interface Ship {}\r\n'),
  }
})

test.each([
  ['c:\\shop\\src\\types.ts', 'C:/Shop/src/Types.ts'],
  ['c:/Shop/src/Types.ts', 'C:/Shop/src/Types.ts'],
  ['c:\\shop\\src\\gone\\gone.ts', 'C:/Shop/src/gone/gone.ts'],
  ['C:/gone.ts', 'C:/gone.ts'],
  ['//nas/team/shop/gone.ts', '//nas/team/shop/gone.ts'],
])('%s has the one spelling %s', (path, expected) => {
  expect(realPath(path)).toBe(expected)
})

test.each([
  ['C:/Shop', 'C:/Shop/src/types.ts', 'src/types.ts'],
  ['C:/Shop', 'c:/shop/src/Types.ts', 'src/Types.ts'],
  ['C:/Shop', 'C:/Other/types.ts', '../Other/types.ts'],
  ['C:/Shop', 'D:/lib/types.ts', 'D:/lib/types.ts'],
  ['//nas/team/shop', '//nas/team/shop/src/types.ts', 'src/types.ts'],
])('under %s, the fields of %s are named after %s', (root, file, expected) => {
  expect(relativePath(root, file)).toBe(expected)
})

test.each([
  ['C:/Shop/app', 'C:/Shop/tsconfig.json'],
  ['C:/Shop', 'C:/tsconfig.json'],
  ['//nas/team/shop/app', '//nas/team/shop/tsconfig.json'],
])('%s is governed by %s', (folder, tsconfig) => {
  const compiler = { parseConfigFile: () => ({ errors: [], options: {}, fileNames: [] }) }
  const found = (exists) => readConfigs(compiler, folder, { exists }).map(({ path }) => path)
  expect(found((file) => file === tsconfig)).toEqual([tsconfig])
  expect(found(() => false)).toEqual([])
})

test('the globs of replies may have backslashes', () => {
  const replies = { include: ['.\\src\\backend\\**'], exclude: ['**\\legacy.ts'] }
  const findPlaces = createPlaceFinder('C:/Shop', { replies, production: true })
  const code = 'export async function load(): Promise<string[]> {\r\n  return get()\r\n}'
  const hasPlace = (file) => Boolean(findPlaces(`C:/Shop/src/${file}`, code)?.replies.length)
  expect(['backend/a.ts', 'backend/legacy.ts', 'a.ts'].map(hasPlace)).toEqual([true, false, false])
})

test('messages and the ignore file have paths with slashes', () => {
  const { message } = problemIn('C:/Shop/schemas/Ship.json', 'c:\\Shop', 'Broken.')
  expect(message).toBe('schemas/Ship.json: Broken.')
  expect(ignoreFileIn('C:/Shop')).toBe('C:/Shop/storeguard.ignore.json')
})

describe('a fix', () => {
  const sources = new Sources({ root: 'c:/Shop', workspace: 'c:\\Shop' })

  test('reads a file once, however its path is spelt', () => {
    const source = sources.read('src/Types.ts')
    expect(source).toMatchObject({ file: 'src/Types.ts', copyOnly: undefined })
    for (const name of ['C:/Shop/src/Types.ts', 'src\\types.ts'])
      expect(sources.read(name)).toBe(source)
  })

  test.each(['..\\Other\\types.ts', 'D:/lib/types.ts'])('refuses %s', (name) => {
    expect(() => sources.read(name)).toThrow('outside the workspace')
  })
})

test('our own files are known with the drive in either case', () => {
  const folder = 'C:/Shop/node_modules/storeguard'
  const id = `${folder}/dist/index.js`
  expect(entryFile('storeguard')).toBe(id)
  const ids = [id, 'c:\\Shop\\node_modules\\storeguard\\dist\\index.js', 'C:/Shop/dist/index.js']
  expect(ids.map(isOwnFile)).toEqual([true, true, false])
  const [patternFor] = transpileOnlyOwnCode([folder])
  expect(id).toMatch(patternFor({ isServer: true, isDev: true }))
})
