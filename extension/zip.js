import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { zipSync } from 'fflate'

const folder = fileURLToPath(new URL('../dist/extension', import.meta.url))
const files = Object.fromEntries(
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => [name.replaceAll(sep, '/'), readFileSync(join(folder, name))]),
)
const { version } = JSON.parse(files['manifest.json'])
const target = process.argv[2] ?? `storeguard-extension-${version}.zip`
writeFileSync(target, zipSync(files, { level: 9 }))
console.log(`Wrote ${target}`)
