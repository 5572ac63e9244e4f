// Runs each generator on openapi.json, and writes its client into the folder that is given.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { createClient } from '@hey-api/openapi-ts'
import openapiTypescript, { astToString } from 'openapi-typescript'
import { generate } from 'orval'
import { generateApi } from 'swagger-typescript-api'

const input = fileURLToPath(new URL('openapi.json', import.meta.url))
const [output] = process.argv.slice(2)
mkdirSync(output, { recursive: true })

writeFileSync(
  join(output, 'paths.d.ts'),
  astToString(await openapiTypescript(pathToFileURL(input))),
)

const HEY_API_PLUGINS = {
  'hey-fetch': ['@hey-api/client-fetch', '@hey-api/sdk'],
  'hey-axios': ['@hey-api/client-axios', '@hey-api/sdk'],
  'hey-dates': [
    '@hey-api/client-fetch',
    { name: '@hey-api/transformers', dates: true },
    { name: '@hey-api/sdk', transformer: true },
  ],
}
for (const [name, plugins] of Object.entries(HEY_API_PLUGINS))
  await createClient({
    input,
    output: join(output, name),
    plugins: ['@hey-api/typescript', ...plugins],
  })

for (const [name, client] of [
  ['orval-axios', 'axios-functions'],
  ['orval-fetch', 'fetch'],
])
  await generate({
    input,
    output: { target: join(output, `${name}.ts`), client, baseUrl: '/rest' },
  })

await generateApi({ input, output, fileName: 'swagger.ts' })
