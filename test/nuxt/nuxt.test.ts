import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { launchChromium } from '../support/chromium.js'
import { install, pack, run } from '../support/installed.js'
import { createFolder, removeProjects, writeFiles } from '../support/project.js'
import { APP, configWith } from './app.js'
import { MODULES, NUXT, poll, SLOW, start } from './server.js'

/** The newest Nuxt that runs on Node 20. The old Ajv, which ESLint brings, makes npm nest ours. */
const PACKAGES = ['nuxt@4.4.5', '@pinia/nuxt@1', 'ajv@6'].concat(
  ['pinia', 'typescript', 'vue-tsc'].map((name) => `${name}@${manifest.devDependencies[name]}`),
)

let browser
let root

beforeAll(async () => {
  browser = await launchChromium()
  root = createFolder(APP)
  await install.npm(root, await pack(), ...PACKAGES)
}, 600_000)
afterEach(async () => {
  for (const context of browser.contexts()) await context.close()
})
afterAll(async () => {
  await browser.close()
  removeProjects()
})

/** A dev server answers with a loading screen until it is ready. */
const render = (url) => poll(async () => (await fetch(url)).text()).toContain('fulmar')

/** Opens the page and clicks its button, and gives what the console then has from Storeguard. */
async function visit(url) {
  const page = await browser.newPage()
  let said = []
  // Vite may load the page again once it has found all dependencies.
  page.on('request', (request) => request.isNavigationRequest() && (said = []))
  page.on('console', (entry) => said.push(entry.text()))
  page.on('pageerror', (error) => said.push(`[storeguard] page error: ${error.message}`))
  await page.goto(url, { timeout: 120_000 })
  await page.getByText('Turned 0').click({ timeout: 120_000 })
  await page.getByText('Turned 1').waitFor()
  return { page, said: said.join('\n') }
}

const subjectsIn = (text) =>
  [...text.matchAll(/\[storeguard\] ([^:\n]+)/g)].map(([, name]) => name).sort()

async function build(options) {
  writeFiles(root, configWith(MODULES, options))
  await run(root, process.execPath, NUXT, 'build')
  const assets = join(root, '.output/public/_nuxt')
  return readdirSync(assets)
    .filter((name) => name.endsWith('.js'))
    .map((name) => readFileSync(join(assets, name), 'utf8'))
    .join('\n')
}

describe('a served Nuxt app', () => {
  it.each([
    ['after', MODULES],
    ['before', MODULES.toReversed()],
  ])('shows each mistake once, with the module listed %s Pinia', SLOW, async (_order, modules) => {
    writeFiles(root, configWith(modules))
    const { urlFor, terminal } = await start(root, [NUXT, 'dev', '--no-fork'], /Nitro server built/)
    await render(urlFor('alice'))
    await poll(terminal).toMatch(/got "alice"[^[]*app\/stores\/fleet\.ts:11:/)
    await poll(terminal).toMatch(/is not a Tag[^[]*app\/pages\/index\.vue:7:/)

    const { page, said } = await visit(urlFor('bobby'))
    await poll(terminal).toMatch(/fleet\.turn: argument 1[^[]*\(app\/pages\/index\.vue:11:/)
    expect(subjectsIn(terminal())).toEqual(['fleet', 'fleet.turn', 'tag'])
    expect(subjectsIn(said)).toEqual(['fleet', 'fleet.turn', 'tag'])
    expect(said).toContain('got "bobby"')
    expect(said + (await page.content())).not.toContain('alice')
    await page.locator('storeguard-overlay').waitFor({ state: 'attached' })

    // These two have no type argument: their type is that of the server's route.
    await page.goto(new URL('/ports', page.url()).href)
    await poll(terminal).toMatch(/replies\.fetchPorts: .*\n.*berths: expected a number/)
    const replies = subjectsIn(terminal()).filter((subject) => subject.startsWith('replies.'))
    expect(replies).toEqual(['replies.fetchPorts', 'replies.ports'])
    expect(terminal()).not.toMatch(/ERROR|Sourcemap|Failed/)
  })

  it('has typed options, and types from its schema files', SLOW, async () => {
    const check = () =>
      run(root, process.execPath, 'node_modules/vue-tsc/bin/vue-tsc.js', '-b', '--noEmit').catch(
        ({ stdout }) => stdout,
      )
    writeFiles(root, {
      ...configWith(MODULES, { production: 'on' }),
      'app/tag.ts': `import { _t } from 'storeguard'\nexport const tag: number = _t('Tag')(JSON.parse('1'))`,
    })
    const errors = (await check()).match(/^\S.*/gm)
    writeFiles(root, { 'app/tag.ts': '' })
    expect(errors).toEqual([
      expect.stringMatching(/^app\/tag\.ts.*'string' is not assignable to type 'number'/),
      expect.stringMatching(/^nuxt\.config\.ts.*"on"/),
    ])
  })
})

describe('a built Nuxt app', () => {
  it('has nothing of Storeguard by default', SLOW, async () => {
    expect(await build()).not.toMatch(/storeguard|ajv/i)
    const { urlFor, terminal } = await start(root, ['.output/server/index.mjs'], /Listening/)
    const { said } = await visit(urlFor('alice'))
    expect(subjectsIn(said + terminal())).toEqual([])
  })

  it.each(['precompile', 'keep'])(
    'guards the server and the page under %s',
    SLOW,
    async (production) => {
      await build({ production })
      const { urlFor, terminal } = await start(root, ['.output/server/index.mjs'], /Listening/)
      await render(urlFor('alice'))
      const { page, said } = await visit(urlFor('bobby'))
      expect(subjectsIn(terminal())).toEqual(['fleet', 'tag'])
      expect(subjectsIn(said)).toEqual(['fleet', 'fleet.turn', 'tag'])
      expect(said + (await page.content())).not.toContain('alice')
    },
  )
})
