import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'vite'
import manifest from '../../package.json' with { type: 'json' }

/** An app's own code imports none of these. */
const TOOLING = [
  './vite',
  './nuxt',
  './vitest',
  './playwright',
  './inferred',
  './replies',
  './props',
]

const sizes = {}
for (const [name, { default: file }] of Object.entries(manifest.exports)) {
  if (!file || TOOLING.includes(name)) continue
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      write: false,
      lib: { entry: fileURLToPath(new URL(`../../${file}`, import.meta.url)), formats: ['es'] },
      rolldownOptions: { external: ['vue', 'pinia'], output: { minify: true } },
    },
  })
  sizes[`storeguard${name.slice(1)}`] = Number(
    (gzipSync(output.map(({ code }) => code).join('\n')).length / 1000).toFixed(1),
  )
}
console.log('Each entry with all that it imports but Vue and Pinia, minified and gzipped, in KB')
console.table(sizes)
