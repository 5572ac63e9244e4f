import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createServer, preview } from 'vite'

export const SHOP = fileURLToPath(new URL('../browser/app', import.meta.url))
const VITE = fileURLToPath(new URL('../../node_modules/vite/bin/vite.js', import.meta.url))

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
    logLevel: 'silent',
    cacheDir: join(scratch, 'node_modules/.vite'),
    plugins,
    server: { ...address, watch: null, forwardConsole: false },
    preview: address,
    build: { outDir: join(scratch, 'dist') },
  }
  if (built) {
    // In a process of its own: the Vue plugin shares what it has compiled with every server here.
    const args = [VITE, 'build', SHOP, '--outDir', config.build.outDir, '--logLevel', 'error']
    execFileSync(process.execPath, args, { env: { ...process.env, NODE_ENV: 'production' } })
  }
  const server = await (built ? preview(config) : (await createServer(config)).listen())
  return {
    url: server.resolvedUrls.local[0],
    async close() {
      await server.close()
      rmSync(scratch, { recursive: true, force: true, maxRetries: 5 })
    },
  }
}
