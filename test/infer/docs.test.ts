import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { startApp } from './app.js'

test('the examples in docs/reference/infer.md do what the page says', async () => {
  const page = readFileSync(new URL('../../docs/reference/infer.md', import.meta.url), 'utf8')
  const blocks = [...page.matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs)]
  const app = await startApp(Object.fromEntries(blocks.map(([, path, code]) => [path, code])))

  const { useSession } = await app.load('src/stores/session.ts')
  await useSession().signIn(new Response(/answers `(.*?)`/.exec(page)[1]))
  expect(app.take()).toEqual([/```text\n\[storeguard\] (.*?)\n```/s.exec(page)[1]])

  const { useCart } = await app.load('src/stores/cart.ts')
  useCart().$patch({ coupon: null, count: null })
  expect(app.take()).toEqual([expect.stringContaining('"count" is not a number')])

  const { useTable } = await app.load('src/stores/table.ts')
  await useTable().load(new Response('[{ "id": "7" }]'))
  expect(app.take()).toEqual([expect.stringContaining('the state\'s "rows"')])

  expect({ ...(await app.load('src/check.ts')) }).toEqual({ byName: true, byModule: true })
})

test('the typed example in docs/reference/replies.md does what the page says', async () => {
  const page = readFileSync(new URL('../../docs/reference/replies.md', import.meta.url), 'utf8')
  const [, path, code] = /```ts\n\/\/ (\S+)\n(.*?)```/s.exec(page)
  const app = await startApp({ [path]: code }, { options: { replies: true } })

  const { listShips } = await app.load(path)
  await listShips(`data:application/json,${/answers `(.*?)`/.exec(page)[1]}`)
  expect(app.take()).toEqual([/```text\n\[storeguard\] (.*?)\n```/s.exec(page)[1]])
})
