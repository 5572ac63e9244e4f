// The oldest and the newest Vitest, and the options by which it goes around Vite's plugins.
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { createApp } from '../runners/app.js'
import { install, pack, run } from '../support/installed.js'
import { createFolder, removeProjects, writeFiles } from '../support/project.js'

const config = (options, head = '') => ({
  'vite.config.js': `import { storeguard } from 'storeguard/vite'
    ${head}
    export default {
      plugins: [storeguard({ auto: true })],
      test: { setupFiles: ['storeguard/vitest'], ...${JSON.stringify(options)} },
    }`,
})

const APP = {
  'package.json': { type: 'module' },
  'tsconfig.json': {
    compilerOptions: { strict: true, module: 'esnext', moduleResolution: 'bundler', types: [] },
    include: ['src'],
  },
  'src/types.ts': 'export interface Ship { heading: number }',
  'src/fleet.ts': `import { defineStore } from 'pinia'
    import type { Ship } from './types'
    export const useFleet = defineStore('fleet', { actions: { add(ship: Ship) {} } })`,
  'src/ships.ts': `import type { Ship } from './types'
    export const load = async (url: string) => (await (await fetch(url)).json()) as Ship`,
  // No tsconfig lists it.
  'test/fleet.test.ts': `import { createServer } from 'node:http'
    import { createPinia, defineStore } from 'pinia'
    import { test } from 'vitest'
    import { useFleet } from '../src/fleet'
    import { load } from '../src/ships'
    import type { Ship } from '../src/types'
    const useLocal = defineStore('local', { actions: { add(ship: Ship) {} } })
    test('a store', () => useFleet(createPinia()).add({ heading: 'east' }))
    test('a store of the test', () => useLocal(createPinia()).add({ heading: 'west' }))
    test('a reply', async () => {
      const server = createServer((_request, response) => response.end('{ "heading": "north" }'))
      await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
      await load('http://127.0.0.1:' + server.address().port + '/ship')
      server.close()
    })`,
}

async function runVitest(root, node = process.execPath) {
  return run(root, node, 'node_modules/vitest/vitest.mjs', 'run').then(
    (stdout) => ({ code: 0, output: stdout }),
    ({ code, stdout, stderr }) => ({ code, output: stdout + stderr }),
  )
}

function expectThreeFailures({ output }) {
  expect(output).toMatch(/Tests +3 failed \(3\)/)
  expect(output).toMatch(/fleet\.add: argument 1 is not a Ship[^[]*test\/fleet\.test\.ts:8:/)
  expect(output).toMatch(/local\.add: argument 1 is not a Ship/)
  expect(output).toMatch(/replies\.load: [^[]*GET \S*\/ship[^[]*src\/ships\.ts:2:/)
}

async function installApp(...packages) {
  const root = createFolder(APP)
  const peers = ['vue', 'pinia'].map((name) => `${name}@${manifest.devDependencies[name]}`)
  await install.npm(root, await pack(), ...peers, ...packages)
  return root
}

afterAll(removeProjects)

it('Vitest 3.0 gets the whole set-up', { timeout: 600_000 }, async () => {
  const root = await installApp('vitest@3.0')
  writeFiles(root, config({}))
  expectThreeFailures(await runVitest(root))
})

describe.each([
  {
    version: '4.1',
    create: () => createApp(APP),
    cache: { experimental: { fsModuleCache: true } },
  },
  {
    version: '5.1',
    // It needs a newer Node than we do, so the app brings its own.
    create: () => installApp('vitest@5.1', 'node@24'),
    ownNode: 'node_modules/node/bin/node',
    cache: { fsModuleCache: true },
  },
])('Vitest $version', { timeout: 240_000 }, ({ create, ownNode, cache }) => {
  let root
  const runWith = (options, head) => {
    writeFiles(root, config(options, head))
    return runVitest(root, ownNode && join(root, ownNode))
  }
  beforeAll(async () => void (root = await create()), 600_000)

  it('fails again from its cache of modules, until the type is mended', async () => {
    expectThreeFailures(await runWith(cache))
    expectThreeFailures(await runWith(cache))
    writeFiles(root, { 'src/types.ts': APP['src/types.ts'].replace('number', 'string') })
    expect((await runWith(cache)).output).toMatch(/Tests +3 passed/)
  })

  it('fails if the compiler stalls', async () => {
    const { code, output } = await runWith(cache, `process.env.STOREGUARD_TYPES_TIMEOUT = '0.001'`)
    expect(output).toMatch(/Types cannot be checked.*has not answered.*STOREGUARD_TYPES_TIMEOUT/)
    expect(code).toBe(1)
  })

  // Only the newer Node can run tests without Vite.
  if (ownNode) {
    it('says what is unchecked without its module runner, and checks the rest', async () => {
      writeFiles(root, {
        'native.test.js': `import { _t } from 'storeguard'
          import { test } from 'vitest'
          test('good', () => void _t('integer', 'quantity')(2))
          test('bad', () => void _t('integer', 'quantity')('2'))`,
      })
      const experimental = { viteModuleRunner: false }
      const { output } = await runWith({ experimental, include: ['native.test.js'] })
      expect(output.match(/only hand-written guards apply/g)).toHaveLength(1)
      expect(output).toMatch(/Tests +1 failed \| 1 passed/)
    })
  }
})
