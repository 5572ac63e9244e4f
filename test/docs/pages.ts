import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { REPOSITORY } from '../support/project.js'

export const read = (file) => readFileSync(join(REPOSITORY, file), 'utf8')

export const PAGES = readdirSync(join(REPOSITORY, 'docs'), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => join('docs', name))
  .concat('README.md')

/** The code blocks of a page. `language` is a pattern. */
export function blocksIn(page, language) {
  const block = new RegExp(`^\`\`\`(?:${language})\\n([^]*?)\\n\`\`\``, 'gm')
  return Array.from(read(page).matchAll(block), ([, code]) => code)
}

/** By path, the blocks whose first line names a file. */
export function filesIn(page) {
  const named = blocksIn(page, 'js|ts|vue').map((code) => [
    /^(?:\/\/|<!--) (\S+)/.exec(code)?.[1],
    code,
  ])
  return Object.fromEntries(named.filter(([path]) => path))
}
