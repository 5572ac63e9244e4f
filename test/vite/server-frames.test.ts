import { join } from 'node:path'
import { afterAll, expect, it } from 'vitest'
import { run } from '../support/installed.js'
import { createProject, removeProjects } from '../support/project.js'

afterAll(removeProjects)

const FILE = 'my src/cärt.ts'
const SOURCE = `import { _t } from 'storeguard'
interface Dropped {
  lines: 'that the compiler leaves out'
}
export function add(value: unknown): void {
  _t('integer', 'count')(value)
}
export function take(): unknown {
  const { stack } = _t.violations()[0]
  _t.clear()
  return stack[0]
}
export function fail(): void {
  _t.mode = 'throw'
  _t('integer', 'thrown')('x')
}`

/** Vitest maps the stacks in its own process, so the server gets another. */
const SERVER = `
  import { writeFileSync } from 'node:fs'
  import { isAbsolute } from 'node:path'
  import { createServer } from 'vite'
  import storeguard from 'storeguard/vite'
  const server = await createServer({
    plugins: [storeguard()],
    server: { middlewareMode: true, ws: false, watch: null },
    optimizeDeps: { noDiscovery: true },
    ssr: { external: ['storeguard'] },
    logLevel: 'error',
  })
  const { ssr } = server.environments
  const isRunner = process.argv[2] === 'the module runner'
  const load = () => (isRunner ? ssr.runner.import('/${FILE}') : server.ssrLoadModule('/${FILE}'))
  const mapsFiles = process.argv[2] === 'a server that maps the frames of files only'
  if (mapsFiles) {
    const show = (site) => {
      const line = '    at ' + site
      return isAbsolute(site.getScriptNameOrSourceURL() ?? '') ? server.ssrRewriteStacktrace(line) : line
    }
    Error.prepareStackTrace = (error, sites) => [error, ...sites.map(show)].join('\\n')
  }
  const seen = {}
  console.warn = (text) => (seen.printed ??= text)

  let cart = await load()
  cart.add('x')
  seen.frame = cart.take()

  writeFileSync('${FILE}', '\\n\\n' + ${JSON.stringify(SOURCE)})
  ssr.moduleGraph.onFileChange(server.config.root + '/${FILE}')
  cart = await load()
  cart.add('x')
  seen.afterEdit = cart.take()

  try {
    cart.fail()
  } catch (error) {
    if (!isRunner && !mapsFiles) server.ssrFixStacktrace(error)
    seen.error = error.stack
  }
  await server.close()
  console.log(JSON.stringify(seen))`

it.each(['ssrLoadModule', 'the module runner', 'a server that maps the frames of files only'])(
  'lines are the original ones under %s',
  async (how) => {
    const root = createProject({ [FILE]: SOURCE, 'server.js': SERVER })
    const seen = JSON.parse(await run(root, process.execPath, 'server.js', how))
    const file = join(root, FILE)
    expect(seen.frame).toMatchObject({ file, line: 6 })
    expect(seen.printed).toContain(`${file}:6:`)
    expect(seen.afterEdit).toMatchObject({ file, line: 8 })
    expect(seen.error).toContain('cärt.ts:17:')
  },
)

it('lines are the original ones under Vitest', async () => {
  const root = createProject({
    [FILE]: SOURCE,
    'vite.config.js': `import storeguard from 'storeguard/vite'\nexport default { plugins: [storeguard()] }`,
    'cart.test.js': `import { test } from 'vitest'
      import { add, take } from './${FILE}'
      test('adds', () => { add('x'); console.log(JSON.stringify(take())) })`,
  })
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--disable-console-intercept']
  expect(await run(root, process.execPath, ...vitest)).toContain(
    `"file":${JSON.stringify(join(root, FILE))},"line":6,`,
  )
})
