import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { afterEach, expect, test } from 'vitest'
import { CodeCache } from '../../src/infer/project/code-cache.js'
import { createFolder, removeProjects } from '../support/project.js'
import { startApp } from './app.js'

const require = createRequire(import.meta.url)
const source = (n) => `exports.answer = () => ${n}; exports.folder = __dirname // The end.`
afterEach(removeProjects)

function setUp(name = 'cache/bytecode') {
  const folder = createFolder({ 'big.cjs': source(1) })
  const [file, path] = [join(folder, 'big.cjs'), join(folder, name)]
  /** Loads the file as a new process would. */
  function start() {
    delete require.cache[file]
    const cache = new CodeCache(path)
    const answer = cache.require(file).answer()
    cache.save()
    return answer
  }
  return { folder, file, path, start }
}

test('bytecode is written once, and the module is shared with other plugins', () => {
  const { folder, file, path, start } = setUp()
  expect(start()).toBe(1)
  const { ino } = statSync(path)
  expect([start(), statSync(path).ino]).toEqual([1, ino])
  expect(require(file).folder).toBe(folder)
  expect(new CodeCache(path).require(file)).toBe(require(file))
})

test('a changed file of the same length is compiled anew', async () => {
  const { file, start } = setUp()
  start()
  const { ctimeMs } = statSync(file)
  await expect
    .poll(() => (writeFileSync(file, source(2)), statSync(file).ctimeMs))
    .not.toBe(ctimeMs)
  expect(start()).toBe(2)
})

test('damaged bytecode is replaced', () => {
  const { path, start } = setUp()
  start()
  const damaged = readFileSync(path).fill(255, 100)
  writeFileSync(path, damaged)
  expect(start()).toBe(1)
  expect(readFileSync(path).equals(damaged)).toBe(false)
})

test('a cache that cannot be written does no harm', () => {
  const { start } = setUp('big.cjs/bytecode')
  expect([start(), start()]).toEqual([1, 1])
})

test("the compiler's bytecode is in Vite's cache once the server has closed", async () => {
  const app = await startApp({})
  await app.inference.collect()
  await app.server.close()
  expect(existsSync(join(app.server.config.cacheDir, 'storeguard/typescript.bytecode'))).toBe(true)
})
