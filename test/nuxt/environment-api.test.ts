import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { install, pack } from '../support/installed.js'
import { createFolder, removeProjects, writeFiles } from '../support/project.js'
import { APP, configWith } from './app.js'
import { MODULES, NUXT, poll, SLOW, start } from './server.js'

/** This Nuxt needs a newer Node than we do, so the app brings its own. */
const PACKAGES = ['nuxt@4.7.1', 'node@24', '@pinia/nuxt@1', 'ajv@6'].concat(
  ['pinia', 'typescript'].map((name) => `${name}@${manifest.devDependencies[name]}`),
)

let root

beforeAll(async () => {
  root = createFolder({ ...APP, 'schemas/Tag.json': { type: 'string', format: 'email' } })
  await install.npm(root, await pack(), ...PACKAGES)
}, 600_000)
afterAll(removeProjects)

test.each([
  { experimental: { viteEnvironmentApi: true } },
  { future: { compatibilityVersion: 5 } },
])('the server renders a page and checks it, with %j', SLOW, async (config) => {
  writeFiles(root, configWith(MODULES, {}, config))
  const node = join(root, 'node_modules/node/bin/node')
  const { urlFor, terminal } = await start(root, [NUXT, 'dev', '--no-fork'], /Ready in/, node)
  const response = await fetch(urlFor('alice'))
  expect(response.status, terminal()).toBe(200)
  expect(await response.text()).toContain('fulmar')
  await poll(terminal).toMatch(/got "alice"[^[]*app\/stores\/fleet\.ts:11:/)
  await poll(terminal).toMatch(/is not a Tag[^[]*a valid email/)
})
