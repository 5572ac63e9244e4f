import { afterAll, describe, expect, it, vi } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { OLDEST_VERSIONS } from '../../src/vite/peers.js'
import { createFolder, removeProjects } from '../support/project.js'
import { serveApp } from '../support/vite.js'

afterAll(removeProjects)

/** An app in which each of the folders under node_modules holds a package of that version. */
const appWith = (versions) =>
  createFolder(
    Object.fromEntries(
      Object.entries(versions).map(([name, version]) => [
        `node_modules/${name}/package.json`,
        { version },
      ]),
    ),
  )
const NO_SCAN = { optimizeDeps: { noDiscovery: true } }

describe('a peer that is too old', () => {
  it('is one below the range in package.json', () => {
    for (const [name, oldest] of Object.entries(OLDEST_VERSIONS)) {
      expect(manifest.peerDependencies[name].split(' ')[0]).toBe(`^${oldest}.0`)
    }
  })

  it("stops Vitest if it is Vitest's own Vite", async () => {
    vi.stubEnv('VITEST', 'true')
    const root = appWith({ vite: '8.0.0', vitest: '2.1.9', 'vitest/node_modules/vite': '5.4.21' })
    await expect(serveApp(root, {})).rejects.toThrow(
      'Vitest 2.1.9 runs on Vite 5.4.21, but Storeguard needs Vite 6.3 or later',
    )
  })

  it('draws one line if it is Vue or Pinia, and the overlay stays out', async () => {
    const { printed, server } = await serveApp(
      appWith({ vue: '3.4.38', pinia: '2.2.8' }),
      {},
      NO_SCAN,
    )
    expect(printed).toEqual([
      expect.stringContaining('The app has Vue 3.4.38, but Storeguard needs Vue 3.5 or later'),
      expect.stringContaining('The app has Pinia 2.2.8, but Storeguard needs Pinia 2.3 or later'),
    ])
    const code = await server.environments.client.pluginContainer.load(
      '\0virtual:storeguard/client',
    )
    expect(code).not.toContain('mountOverlay')
  })

  it.each(['3.5.0', '3.6.0-rc.9', '3.10.0'])('is not Vue %s', async (vue) => {
    expect((await serveApp(appWith({ vue }), {}, NO_SCAN)).printed).toEqual([])
  })
})
