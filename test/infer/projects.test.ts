// Projects as people have them: workspaces, references, links, and the rarer ways to write a component.
import { renameSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startApp, tsconfig } from './app.js'

const PATIENTLY = { timeout: 40_000, interval: 100 }
const setter = (type, head = '') => `import { defineStore } from 'pinia'; ${head}
  export const useStore = defineStore('setter', { actions: { set(value: ${type}) {} } })`

/** Loads the store as a server's next request would, and says whether the argument passes. */
async function takes(app, value, path = 'src/store.ts') {
  app.createGuardedPinia()
  ;(await app.load(path)).useStore().set(value)
  return app.take().length === 0
}

test("a linked package's type is followed when its folder is replaced, again and again", async () => {
  const files = {
    'web/tsconfig.json': tsconfig(),
    'web/src/store.ts': setter('Value', "import type { Value } from 'models'"),
    'models/package.json': { name: 'models', types: 'src/index.ts' },
    'models/src/index.ts': 'export type Value = 0',
  }
  const prepare = ({ root }) =>
    symlinkSync(join(root, 'models'), join(root, 'node_modules/models'), 'junction')
  const app = await startApp(files, { folder: 'web', prepare })
  expect(await takes(app, 1, 'web/src/store.ts')).toBe(false)
  for (const value of [1, 2]) {
    renameSync(join(app.root, 'models/src'), join(app.root, `old${value}`))
    app.write('models/src/index.ts', `export type Value = ${value}`)
    const verdicts = async () => [
      await takes(app, value, 'web/src/store.ts'),
      await takes(app, value - 1, 'web/src/store.ts'),
    ]
    await expect.poll(verdicts, PATIENTLY).toEqual([true, false])
  }
})

test('a referenced project resolves its imports by its own paths', async () => {
  const files = {
    'web/tsconfig.json': { ...JSON.parse(tsconfig()), references: [{ path: '../lib' }] },
    'web/src/id.ts': 'export type Id = string',
    'web/src/store.ts': setter(
      '[Id, Row]',
      "import type { Id } from '@/id'; import type { Row } from '../../lib/src/row'",
    ),
    'lib/tsconfig.json': tsconfig({ composite: true, outDir: 'dist' }),
    'lib/src/id.ts': 'export type Id = number',
    'lib/src/row.ts': "import type { Id } from '@/id'\nexport interface Row { id: Id }",
  }
  const app = await startApp(files, { folder: 'web' })
  expect(await takes(app, ['a', { id: 1 }], 'web/src/store.ts')).toBe(true)
  expect(await takes(app, ['a', { id: 'a' }], 'web/src/store.ts')).toBe(false)
  expect(await takes(app, [1, { id: 1 }], 'web/src/store.ts')).toBe(false)
  expect(app.warnings).toEqual([])
})

test('a tsconfig and declarations that a framework writes after the start are followed', async () => {
  const app = await startApp({
    'tsconfig.json': { extends: './.generated/tsconfig.json' },
    'src/store.ts': setter('Route'),
  })
  expect(await takes(app, 1)).toBe(true)
  app.write('.generated/routes.d.ts', 'type Route = 0')
  app.write('.generated/tsconfig.json', {
    ...JSON.parse(tsconfig()),
    include: ['*.d.ts', '../src'],
  })
  await expect.poll(() => takes(app, 1), PATIENTLY).toBe(false)
  app.write('.generated/routes.d.ts', 'type Route = 1')
  const verdicts = async () => [await takes(app, 1), await takes(app, 0)]
  await expect.poll(verdicts, PATIENTLY).toEqual([true, false])
})

test('a root that is a symbolic link is guarded, and its edits are followed', async () => {
  const files = {
    'real/tsconfig.json': tsconfig(),
    'real/src/store.ts': setter('Value', "import type { Value } from './types'"),
    'real/src/types.ts': 'export interface Value { n: 1 }',
  }
  const prepare = ({ root }) => symlinkSync(join(root, 'real'), join(root, 'link'), 'junction')
  const app = await startApp(files, { folder: 'link', prepare })
  ;(await app.load('link/src/store.ts')).useStore().set({ n: 2 })
  expect(app._t.violations()).toMatchObject([{ declaredAt: { file: 'src/types.ts' } }])
  app.take()
  app.write('real/src/types.ts', 'export interface Value { n: 2 }')
  await expect.poll(() => takes(app, { n: 2 }, 'link/src/store.ts'), PATIENTLY).toBe(true)
})

test('a script in a file of its own, a generic component and a global namespace are checked', async () => {
  const app = await startApp(
    {
      'src/globals.ts':
        'declare namespace Api {\n  export interface Book {\n    pages: number\n  }\n}',
      'src/Apart.vue': '<script lang="ts" src="./apart.ts"></script>',
      'src/apart.ts': `export default { setup() { const book: Api.Book = JSON.parse('{}'); return () => '' } }`,
      'src/Generic.vue': `<script setup lang="ts" generic="F extends (a: 1, b: 2) => void, T extends Api.Book = Api.Book">
        const book = JSON.parse('{ "pages": "2" }') as T
        </script><template>{{ book }}</template>`,
    },
    { options: { replies: true } },
  )
  const { renderToString } = await import('vue/server-renderer')
  for (const name of ['Apart', 'Generic'])
    await renderToString(app.vue.createSSRApp((await app.load(`src/${name}.vue`)).default))
  expect(app.take()).toEqual([
    expect.stringMatching(/^replies.setup: .*\n {2}pages: missing/),
    expect.stringMatching(/^replies.Generic: .*\n {2}pages: expected a number/),
  ])
})
