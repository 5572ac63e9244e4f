import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { readOptions } from '../../src/vite/options.js'
import { examplesIn, runExample } from '../support/examples.js'
import { REPOSITORY } from '../support/project.js'
import { PAGES, read } from './pages.js'

// Each example gets a `_t` of its own.
beforeEach(() => void vi.resetModules())

describe.each(['guard', 'types', 'pinia', 'ports', 'drop-ins', 'ignoring', 'masking', 'testing'])(
  'docs/reference/%s.md',
  (page) => {
    test.each(examplesIn(`docs/reference/${page}.md`))(
      'example %# runs, and gives what it says',
      async (code) => {
        await expect(runExample(code)).resolves.toBeDefined()
      },
    )
  },
)

test.each(PAGES)('the links of %s lead somewhere', (file) => {
  const links = [...read(file).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)]
  const broken = links.filter(([, path, anchor]) => {
    const target = join(REPOSITORY, path ? join(dirname(file), path) : file)
    if (!existsSync(target)) return true
    const headings = readFileSync(target, 'utf8').match(/^#+ .*/gm) ?? []
    const anchors = headings.map((heading) =>
      heading
        .toLowerCase()
        .replace(/^#+ |[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
    return anchor && !anchors.includes(anchor)
  })
  expect(broken.map(([link]) => link)).toEqual([])
})

test('every page of the reference is in its index', () => {
  const index = read('docs/reference/README.md')
  const names = readdirSync(join(REPOSITORY, 'docs/reference'))
  expect(names.filter((name) => !index.includes(`](${name})`))).toEqual(['README.md'])
})

test('the plugin takes the options that the manual shows', () => {
  const shown = PAGES.flatMap((page) => [
    ...read(page).matchAll(/storeguard(?:\(|: )(\{ .*? \})[)`]/g),
  ])
  expect(shown.length).toBeGreaterThan(5)
  for (const [, options] of shown)
    expect(() => readOptions(new Function(`return ${options}`)()), options).not.toThrow()
})
