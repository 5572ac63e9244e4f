// As in Nuxt, where Vite's root is `app/` below the project's.
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { declarationOnDisk } from '../../src/devtools/panel/model/source-maps.js'
import { readOptions } from '../../src/vite/options.js'
import { createPlugins } from '../../src/vite/plugin.js'
import { PluginState } from '../../src/vite/state.js'
import { createProject, writeFiles } from '../support/project.js'
import { serveApp } from '../support/vite.js'

const ignoring = (subject) => ({ 'storeguard.ignore.json': { version: 1, rules: [{ subject }] } })

async function serve(files) {
  const root = createProject({ 'app/main.js': '', ...files })
  const plugins = createPlugins(new PluginState(readOptions({ overlay: false }), root))
  const config = { plugins, optimizeDeps: { noDiscovery: true } }
  const { server } = await serveApp(join(root, 'app'), undefined, config)
  const codeOf = async (name) =>
    (await server.environments.client.transformRequest(`virtual:storeguard/${name}`)).code
  return { root, codeOf }
}

test("the ignore file is in the project's root, and is followed there", async () => {
  const { root, codeOf } = await serve(ignoring('first-subject'))
  expect(await codeOf('setup')).toContain('first-subject')
  // The watcher may not have started at the first write.
  await vi.waitFor(
    async () => {
      writeFiles(root, ignoring('second-subject'))
      expect(await codeOf('setup')).toContain('second-subject')
    },
    { timeout: 10_000, interval: 300 },
  )
})

test("a declaration opens from the project's root", async () => {
  const { root, codeOf } = await serve()
  const projectRoot = JSON.parse(/projectRoot: (".*")/.exec(await codeOf('client'))[1])
  const declaredAt = { file: 'app/types.ts', line: 4, column: 3 }
  const server = { base: '/', root: join(root, 'app'), projectRoot }
  expect(declarationOnDisk(declaredAt, server).file).toBe(`${root}/app/types.ts`)
})
