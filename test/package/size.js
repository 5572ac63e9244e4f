// Prints what each kind of production build adds to an app, minified and gzipped.
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { fileURLToPath } from 'node:url'
import { storeguard } from 'storeguard/vite'
import { build, version } from 'vite'

/** The parts between « and » are the guards. With no schema file, there are no validators. */
const APPS = {
  core: `«import { _t } from 'storeguard'»
    console.log(«_t('string[]')»(JSON.parse(location.hash)))`,
  'with Pinia': `import { createApp } from 'vue'
    import { createPinia, defineStore } from 'pinia'
    «import { guardPlugin } from 'storeguard/pinia'»
    createApp({}).use(createPinia()«.use(guardPlugin())»).mount('#app')
    defineStore('cart', {
      state: () => ({ items: [] }),
      actions: { add(item) { this.items.push(item) } },
      «guard: { state: { items: 'string[]' }, actions: { add: { args: ['string'] } } },»
    })().add(location.hash)`,
}
APPS['with Pinia and a port'] = `${APPS['with Pinia']}
  «import { definePort } from 'storeguard/ports'»
  console.log(«definePort('Customers', { find: 'string' }).implement»(globalThis.adapter))`

const repository = fileURLToPath(new URL('../..', import.meta.url))
const root = mkdtempSync(join(tmpdir(), 'storeguard-'))
mkdirSync(join(root, 'node_modules'))
symlinkSync(repository, join(root, 'node_modules/storeguard'), 'junction')
for (const name of ['vue', 'pinia']) {
  symlinkSync(join(repository, 'node_modules', name), join(root, 'node_modules', name), 'junction')
}

async function sizeOf(source, plugins) {
  const input = join(root, 'main.js')
  writeFileSync(input, source)
  const options = { write: false, modulePreload: false, rolldownOptions: { input } }
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'warn',
    plugins,
    build: options,
  })
  return gzipSync(output.map(({ code }) => code).join('\n'), { level: 9 }).length
}

const table = {}
for (const [name, source] of Object.entries(APPS)) {
  const bare = await sizeOf(source.replace(/«[^»]*»/g, ''), [])
  table[name] = {}
  for (const production of ['strip', 'precompile', 'keep']) {
    table[name][production] =
      (await sizeOf(source.replace(/[«»]/g, ''), storeguard({ production }))) - bare
  }
}
rmSync(root, { recursive: true })
console.log(`Bytes added, minified and gzipped, under Vite ${version}`)
console.table(table)
