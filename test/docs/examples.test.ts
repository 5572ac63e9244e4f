import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { takePrinted } from '../support/console.js'
import { examplesIn, runExample } from '../support/examples.js'
import { REPOSITORY } from '../support/project.js'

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

test.each(
  [
    'README.md',
    ...readdirSync(join(REPOSITORY, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
  ].filter((file) => file.endsWith('.md')),
)('the links of %s lead somewhere', (file) => {
  const links = [
    ...readFileSync(join(REPOSITORY, file), 'utf8').matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g),
  ]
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

test("the README's store prints what the README says", async () => {
  await runExample(examplesIn('README.md')[0])
  await new Promise((resolve) => setTimeout(resolve))
  const [{ text }] = takePrinted()
  expect(readFileSync(join(REPOSITORY, 'README.md'), 'utf8')).toContain(text.split('\n    at ')[0])
})
