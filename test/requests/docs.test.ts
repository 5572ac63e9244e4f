import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { startApp } from '../infer/app.js'

test('the examples in docs/reference/requests.md do what the page says', async () => {
  const page = readFileSync('docs/reference/requests.md', 'utf8')
  const all = (pattern) => [...page.matchAll(pattern)].map(([, ...groups]) => groups)
  const server = createServer((_request, response) => response.end())
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => server.close())
  const app = await startApp(Object.fromEntries(all(/```(?:ts|yaml)\n\S+ (\S+)\n(.*?)```/gs)), {
    options: { requests: true, schemas: 'openapi.yaml', dts: false },
  })

  const { saveBook } = await app.load('src/api/books.ts')
  for (const [book] of all(/`(\{ "title".*?\})`/g))
    await saveBook(`http://127.0.0.1:${server.address().port}`, JSON.parse(book))
  const messages = all(/```text\n\[storeguard\] (.*?)\n```/gs).flat()
  expect(messages).toHaveLength(2)
  expect(app.take()).toEqual(messages)
})
