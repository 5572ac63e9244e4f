import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { build, createServer, preview } from 'vite'

export const SHOP = fileURLToPath(new URL('../browser/app', import.meta.url))
const DIST = fileURLToPath(new URL('../../dist', import.meta.url))

/** The line of the shop's source that holds `text`, as the panel names it: "stores.ts:28". */
export function lineOf(file, text) {
  const index = readFileSync(join(SHOP, file), 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text))
  if (index < 0) throw new Error(`${file} does not hold ${text}`)
  return `${file}:${index + 1}`
}

/** Serves the small app that the panel's tests inspect, on the built package. `built` bundles it first. */
export async function serveShop({ plugins = [], built = false, headers } = {}) {
  const scratch = mkdtempSync(join(tmpdir(), 'storeguard-shop-'))
  const address = { host: '127.0.0.1', port: 0, headers }
  const config = {
    root: SHOP,
    configFile: false,
    logLevel: 'silent',
    cacheDir: join(scratch, 'node_modules/.vite'),
    plugins: [vue(), ...plugins],
    resolve: {
      alias: [
        { find: /^storeguard$/, replacement: join(DIST, 'index.js') },
        { find: /^storeguard\/(\w+)$/, replacement: join(DIST, '$1.js') },
      ],
    },
    server: { ...address, watch: null, forwardConsole: false },
    preview: address,
    build: { outDir: join(scratch, 'dist'), sourcemap: true },
  }
  if (built) await build(config)
  const server = await (built ? preview(config) : (await createServer(config)).listen())
  return {
    url: server.resolvedUrls.local[0],
    async close() {
      await server.close()
      rmSync(scratch, { recursive: true, force: true, maxRetries: 5 })
    },
  }
}
