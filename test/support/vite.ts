import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import vue from '@vitejs/plugin-vue'
import { build, createLogger, createServer } from 'vite'
import { afterEach, vi } from 'vitest'
import { storeguard } from '../../src/vite/index.js'
import { removeProjects } from './project.js'

const servers = []

afterEach(async () => {
  for (const server of servers.splice(0)) await server.close()
  vi.unstubAllEnvs()
  removeProjects()
})

function configFor(root, options, { plugins = [], ...config }) {
  const printed = []
  const take = (text) => void printed.push(text)
  const customLogger = {
    ...createLogger('silent'),
    info: (text) => text.startsWith('[storeguard] All') && take(text),
    warn: take,
    warnOnce: take,
    error: take,
  }
  const all = [vue(), options && storeguard(options), ...plugins]
  return {
    printed,
    config: { root, configFile: false, logLevel: 'silent', customLogger, plugins: all, ...config },
  }
}

/** A dev server, and what it has printed. */
export async function serveApp(root, options, more = {}) {
  const { config, printed } = configFor(root, options, more)
  const server = await createServer({
    ...config,
    server: { host: '127.0.0.1', port: 0, forwardConsole: false, ...more.server },
  })
  servers.push(server)
  await server.listen()
  return { server, printed, url: server.resolvedUrls.local[0] }
}

/** A production build of main.js, which `run` runs in a Node that forbids eval. */
export async function buildApp(root, options, more = {}) {
  vi.stubEnv('NODE_ENV', 'production')
  const { config, printed } = configFor(root, options, more)
  const rolldownOptions = { input: join(root, 'main.js'), output: { entryFileNames: 'main.js' } }
  const { output } = await build({
    ...config,
    build: { modulePreload: false, rolldownOptions, ...more.build },
  })
  const code = output.map((file) => file.code ?? file.source).join('\n')
  const flags = options?.production === 'keep' ? [] : ['--disallow-code-generation-from-strings']
  const run = () =>
    JSON.parse(
      execFileSync(process.execPath, [...flags, 'dist/main.js'], {
        cwd: root,
        encoding: 'utf8',
        stdio: 'pipe',
        maxBuffer: 2 ** 28,
      }),
    )
  return { code, printed, run, gzipped: gzipSync(code, { level: 9 }).length }
}
