// Runs small programs in Chromium, once with `storeguard({ auto: true })` and once without it.
//
// A program is a set of files, by their paths in a folder of its own. Its `main.ts` exports a function,
// which gets the tools below. What it logs, throws and leaves unhandled is recorded in order. All the
// programs of a table are one app, with one compiler, and each runs in a fresh page.
import vue from '@vitejs/plugin-vue'
import { createServer } from 'vite'
import { afterAll, expect, test } from 'vitest'
import { storeguard } from '../../src/vite/index.js'
import { tsconfig, writeApp } from '../infer/app.js'
import { launchChromium } from '../support/chromium.js'
import { removeProjects } from '../support/project.js'

const SHARED = {
  'src/tools.ts': `export interface Tools {
    /** Records a copy of the values. */
    log(...values: unknown[]): void
    /** A URL at which the server answers with the body. See \`answer\` for the options. */
    url(body: unknown, options?: Record<string, string | number>, path?: string): string
    wait(ms?: number): Promise<void>
    /** Logs what a promise settles with. */
    outcome(label: string, promise: Promise<unknown>): Promise<void>
  }`,
  'index.html': '<script type="module" src="/runner.js"></script>',
  'runner.js': `import { createPinia } from 'pinia'
    import { createApp } from 'vue'
    const events = []
    const show = (_key, value) =>
      value instanceof Error ? value.name + ': ' + value.message : value === undefined ? 'undefined' : value
    const log = (...values) => void events.push(JSON.stringify(values, show))
    const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
    const url = (body, options, path = '/reply') =>
      path + '?' + new URLSearchParams({ body: typeof body === 'string' ? body : JSON.stringify(body), ...options })
    const outcome = (label, promise) =>
      promise.then((value) => log(label, value), (error) => log(label, 'rejected', error))
    addEventListener('unhandledrejection', ({ reason }) => log('unhandled', reason))
    addEventListener('rejectionhandled', ({ reason }) => log('handled late', reason))
    addEventListener('error', ({ error }) => log('uncaught', error))
    createApp({}).use(createPinia())

    window.run = async (folder) => {
      let failure
      try {
        const program = await import(/* @vite-ignore */ '/src/' + folder + '/main.ts')
        await program.default({ log, url, wait, outcome })
      } catch (error) {
        failure = String(error)
      }
      await wait(30)
      return { events, failure }
    }`,
  'violations.js': `import { _t } from 'storeguard'
    export const list = () => _t.violations().map(({ subject, issues }) => [subject, ...issues[0].path].join(' '))`,
  'openapi.json': {
    openapi: '3.1.0',
    paths: {
      '/reply': {
        post: {
          requestBody: {
            content: {
              'application/json': {
                schema: {
                  type: 'object',
                  properties: { id: { type: 'number' }, name: { type: 'string' } },
                },
              },
            },
          },
        },
        get: {
          responses: {
            200: {
              content: {
                'application/json': { schema: { properties: { id: { type: 'number' } } } },
              },
            },
          },
        },
      },
    },
  },
}

/**
 * Answers with `body`. `pad` adds that many spaces, `chunked` leaves out the length, `broken` cuts the
 * connection, and `endless` keeps it open under a name. `?isOpen=name` tells whether it still is.
 */
function replies() {
  const open = new Set()
  function answer(request, response) {
    const query = Object.fromEntries(new URL(request.url, 'http://localhost').searchParams)
    const body = query.isOpen
      ? String(open.has(query.isOpen))
      : query.body + ' '.repeat(query.pad ?? 0)
    response.statusCode = Number(query.status ?? 200)
    response.setHeader('content-type', 'application/json')
    response.setHeader('cache-control', 'no-store')
    if (query.broken)
      return void response.write(body, () => setTimeout(() => response.destroy(), 50))
    if (!query.endless && !query.chunked) return void response.end(body)
    response.write(body)
    if (query.chunked) return void response.end()
    open.add(query.endless)
    response.on('close', () => open.delete(query.endless))
  }
  return {
    name: 'replies',
    configureServer({ middlewares }) {
      for (const path of ['/reply', '/untyped']) middlewares.use(path, answer)
    },
  }
}

async function serve(root, isGuarded) {
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    cacheDir: `node_modules/.vite-${isGuarded}`,
    plugins: [
      vue(),
      isGuarded && storeguard({ auto: true, schemas: 'openapi.json', dts: false, overlay: false }),
      replies(),
    ],
    // A dependency that is found late would reload the page.
    optimizeDeps: {
      include: ['vue', 'pinia', '@vueuse/core', ...(isGuarded ? ['storeguard'] : [])],
    },
    server: { host: '127.0.0.1', port: 0, forwardConsole: false, hmr: { overlay: false } },
  })
  return server.listen()
}

/**
 * Makes a test of each program: `{ files, violations }`. `violations` lists what the plugin must report,
 * each as its subject and path, which also shows that it was at work. By default that is nothing.
 * `packages` holds files for node_modules.
 */
export async function comparePrograms(programs, { packages = {} } = {}) {
  const table = Object.entries(programs).map(([name, program], index) => ({
    name,
    folder: `program-${index}`,
    ...program,
  }))
  const within = (folder, files) =>
    Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text])
  const { root } = writeApp({
    ...SHARED,
    'tsconfig.json': tsconfig({ types: ['vite/client'] }),
    ...Object.fromEntries(within('node_modules', packages)),
    ...Object.fromEntries(table.flatMap(({ folder, files }) => within(`src/${folder}`, files))),
  })
  const browser = await launchChromium()
  const servers = [await serve(root, false), await serve(root, true)]
  const tabs = [await browser.newPage(), await browser.newPage()]
  afterAll(async () => {
    await browser.close()
    await Promise.all(servers.map((server) => server.close()))
    removeProjects()
  })

  async function run(side, folder) {
    const tab = tabs[side]
    await tab.goto(servers[side].resolvedUrls.local[0])
    await tab.waitForFunction(() => window.run)
    return tab.evaluate((folder) => window.run(folder), folder)
  }
  // As text, since Vitest would rewrite the import.
  const reported = () => tabs[1].evaluate(`import('/violations.js').then(({ list }) => list())`)

  test.each(table.map((program) => [program.name, program]))(
    '%s',
    async (_name, { folder, violations = [] }) => {
      const [plain, guarded] = await Promise.all([run(0, folder), run(1, folder)])
      expect(plain.failure).toBeUndefined()
      expect(plain.events).not.toEqual([])
      expect(guarded).toEqual(plain)
      await expect.poll(reported, { timeout: 10_000 }).toEqual(violations)
    },
  )
}

/** The `main.ts` of a program, from the statements of its function and what stands above that. */
export const main = (body, head = '') => ({
  'main.ts': `import type { Tools } from '../tools'
${head}
export default async function ({ log, url, wait, outcome }: Tools) {
${body}
}`,
})
