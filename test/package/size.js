// Prints what each kind of production build adds to an app, minified and gzipped.
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { fileURLToPath } from 'node:url'
import { storeguard } from 'storeguard/vite'
import { build, version } from 'vite'
import { STORE_APP, VALUE_APP, withGuards, withoutGuards } from '../support/sized-apps.js'

const ITEM = {
  type: 'object',
  required: ['sku', 'qty'],
  properties: { sku: { type: 'string' }, qty: { type: 'integer', minimum: 1 } },
}

/** Per app: its source, and the plugin's options. */
const APPS = {
  'one value': [VALUE_APP],
  'one store': [STORE_APP],
  'and a schema file': [STORE_APP.replaceAll("'string", "'Item"), { schemas: 'Item.json' }],
  'and a Standard Schema': [
    `${STORE_APP}
    const schema = { '~standard': globalThis.library }
    console.log(«_t»(schema))`,
  ],
  'and a port': [
    `${STORE_APP}
    «import { definePort } from 'storeguard/ports'»
    console.log(«definePort('Customers', { find: 'string' }).implement»(globalThis.adapter))`,
  ],
  'and a Trait': [
    `${STORE_APP}
    «import { Trait } from 'storeguard/ports'»
    console.log(«Trait({ find: ['id'] }).impl»(globalThis.adapter))`,
  ],
}

const repository = fileURLToPath(new URL('../..', import.meta.url))
const root = mkdtempSync(join(tmpdir(), 'storeguard-'))
mkdirSync(join(root, 'node_modules'))
symlinkSync(repository, join(root, 'node_modules/storeguard'), 'junction')
for (const name of ['vue', 'pinia']) {
  symlinkSync(join(repository, 'node_modules', name), join(root, 'node_modules', name), 'junction')
}

writeFileSync(join(root, 'Item.json'), JSON.stringify(ITEM))

async function sizeOf(source, plugins) {
  const input = join(root, 'main.js')
  writeFileSync(input, source)
  const options = { write: false, modulePreload: false, rolldownOptions: { input } }
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins,
    build: options,
  })
  return gzipSync(output.map(({ code }) => code).join('\n'), { level: 9 }).length
}

async function added(source, options) {
  const guarded = await sizeOf(withGuards(source), [storeguard({ dts: false, ...options })])
  return guarded - (await sizeOf(withoutGuards(source), []))
}

const table = {}
for (const [name, [source, options]] of Object.entries(APPS)) {
  table[name] = {}
  for (const production of ['strip', 'precompile', 'keep'])
    table[name][production] = await added(source, { ...options, production })
}
rmSync(root, { recursive: true })
console.log(`Bytes added, minified and gzipped, under Vite ${version}`)
console.table(table)
