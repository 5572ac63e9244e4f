import { afterAll, beforeAll, expect, test } from 'vitest'
import { install, pack, run } from '../support/installed.js'
import { createFolder, removeProjects } from '../support/project.js'

const FILES = {
  'package.json': { type: 'module' },
  'tsconfig.json': { compilerOptions: { strict: true }, include: ['src'] },
  'src/main.ts': `import { createPinia, defineStore } from 'pinia'
    import { _t } from 'storeguard'
    import { guardPlugin } from 'storeguard/pinia'
    import { createApp } from 'vue'
    _t.configure({ log: false })
    createApp({}).use(createPinia().use(guardPlugin()))
    defineStore('cart', { actions: { add(count: number) {} } })().add('2' as any)
    console.log(_t.violations()[0].subject)`,
  'serve.js': `import { storeguard } from 'storeguard/vite'
    import { createServer } from 'vite'
    const plugins = [storeguard({ infer: true })]
    const server = await createServer({ plugins, logLevel: 'warn', server: { middlewareMode: true, ws: false } })
    await server.ssrLoadModule('/src/main.ts')
    await server.close()`,
}
/** Pinia 4 would not be installed beside TypeScript 5.5. */
const PEERS = ['vue@3.5', 'pinia@3', 'vite@8']

let tarball
beforeAll(async () => void (tarball = await pack()))
afterAll(removeProjects)

test.each(['npm', 'pnpm'])(
  "installed with %s, it infers types and leaves the app's own TypeScript alone",
  async (manager) => {
    const root = createFolder(FILES)
    await install[manager](root, tarball, 'typescript@5.5.4', ...PEERS)
    expect(await run(root, process.execPath, 'serve.js')).toContain('cart.add')
    expect(await run(root, 'node_modules/.bin/tsc', '--version')).toContain('5.5.4')
  },
  600_000,
)
