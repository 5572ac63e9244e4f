import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, expect, it } from 'vitest'
import { run } from '../support/installed.js'
import { createProject, removeProjects, REPOSITORY, writeFiles } from '../support/project.js'

afterEach(removeProjects)

const page = (name) => readFileSync(join(REPOSITORY, 'docs/reference', name), 'utf8')

it('the example in the manual builds and runs, and a build stops in the words that it shows', async () => {
  const blocks = [...page('vite.md').matchAll(/^```\w+\n(?:\/\/|#) (\S+)\n([^]*?)^```/gm)]
  const root = createProject(Object.fromEntries(blocks.map(([, name, code]) => [name, code])))
  const build = (entry) =>
    run(root, process.execPath, 'node_modules/vite/bin/vite.js', 'build', '--ssr', entry)
  await build('main.js')
  expect(await run(root, process.execPath, 'dist/main.js')).toBe('{"name":"Rex"}\n')
  expect(readFileSync(join(root, 'storeguard.d.ts'), 'utf8')).toContain('Pet: Schemas.Pet')

  writeFiles(root, {
    'src/form.ts': `import { check } from 'storeguard'; console.log(check('Pet', 1))`,
  })
  const [, message] = /```text\n([^]*?)\n```/.exec(page('production.md'))
  const { stderr } = await build('src/form.ts').catch((error) => error)
  const flat = (text) => text.replace(/\s+/g, ' ')
  expect(flat(stderr).split(flat(message))).toHaveLength(2)
})
