import { expect, test } from 'vitest'
import { writeApp } from '../infer/app.js'
import { buildApp } from '../support/vite.js'

test('a precompiled build has the validators of replies, also without infer or schemas', async () => {
  const { root } = writeApp({
    'src/api.ts': `interface Ship { id: string }
      export const getShip = async (text: string): Promise<Ship> => JSON.parse(text)`,
    'main.js': `import { _t } from 'storeguard'
      import { getShip } from './src/api'
      _t.configure({ log: false })
      await getShip('{ "id": "tern" }')
      await getShip('{ "id": 7 }')
      console.log(JSON.stringify(_t.violations()))`,
  })
  const { run } = await buildApp(root, { replies: true, production: 'precompile' })
  expect(run()).toMatchObject([{ kind: 'return', issues: [{ path: ['id'], rule: 'type' }] }])
})
