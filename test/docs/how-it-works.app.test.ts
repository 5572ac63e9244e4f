import { expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { createProject } from '../support/project.js'
import { serveApp } from '../support/vite.js'
import { blocksIn, read } from './pages.js'

const PAGE = 'docs/how-it-works.md'

/** Runs in the page: every function and accessor of the global object, its classes and namespaces. */
function builtIns() {
  const found = new Map()
  function add(prefix, owner) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(owner, name)
      if (get || typeof value === 'function') found.set(prefix + name, [get ?? value, set])
    }
  }
  add('', globalThis)
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(globalThis))) {
    if (Object(value) !== value || value === globalThis) continue
    add(`${name}.`, value)
    if (value.prototype) add(`${name}.prototype.`, value.prototype)
  }
  return found
}

test('the page lists exactly the built-ins that are wrapped and the globals that are added', async () => {
  const root = createProject({
    'index.html': `<script>
        const builtIns = ${builtIns}
        const [before, globalsBefore] = [builtIns(), Object.getOwnPropertyNames(globalThis)]
      </script>
      <script type="module" src="/main.ts"></script>`,
    'main.ts': `export const load = async (): Promise<string[]> => (await fetch('/')).json()`,
  })
  const { url } = await serveApp(root, { auto: true })
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const tab = await browser.newPage()
  await tab.goto(url)
  const { changed, added } = await tab.evaluate(`{
    const now = builtIns()
    const isChanged = (name) => before.get(name).some((part, at) => part !== now.get(name)[at])
    const added = Object.getOwnPropertyNames(globalThis).filter((name) => !globalsBefore.includes(name))
    ;({ changed: [...before.keys()].filter(isChanged), added })
  }`)

  const section = /### Built-ins\n([^]*?)\n###/.exec(read(PAGE))[1]
  const namesIn = (text) => Array.from(text.matchAll(/`(.*?)`/g), ([, name]) => name).sort()
  expect(changed.sort()).toEqual(namesIn(section.match(/^\|[^|]*/gm).join()))
  expect(added.filter((name) => /storeguard/i.test(name)).sort()).toEqual(
    namesIn(/adds the globals([^]*?)a few/.exec(section)[1]),
  )

  const [tap] = blocksIn(PAGE, 'text')[0].split('(EXPRESSION')
  expect(await (await fetch(`${url}main.ts`)).text()).toContain(tap)
})
