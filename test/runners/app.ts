import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import manifest from '../../package.json' with { type: 'json' }
import { createFolder, REPOSITORY } from '../support/project.js'

const LINKED = [
  'vue',
  'pinia',
  'vite',
  'vitest',
  'jsdom',
  'typescript',
  '@typescript',
  '@playwright/test',
]

/** The types and comments go in compilation, so a line that is not mapped back is a wrong one. */
export const CART = `import { defineStore } from 'pinia'

interface State {
  count: number
  note: string
}

export const useCart = defineStore('cart', {
  state: (): State => ({ count: 0, note: '' }),
  actions: {
    set(count: number) {
      this.count = count
    },
  },
  guard: {
    state: { count: 'integer', note: 'string' },
    actions: { set: { args: ['integer'] } },
  },
})`

/** The package is copied, not linked: runners treat what is really in node_modules differently. */
export function createApp(files) {
  const root = createFolder({ 'package.json': { type: 'module' }, ...files })
  for (const name of ['package.json', 'dist']) {
    cpSync(join(REPOSITORY, name), join(root, 'node_modules/storeguard', name), { recursive: true })
  }
  for (const name of [...LINKED, ...Object.keys(manifest.dependencies)]) {
    const path = join(root, 'node_modules', name)
    mkdirSync(dirname(path), { recursive: true })
    symlinkSync(join(REPOSITORY, 'node_modules', name), path, 'junction')
  }
  return root
}

/** The number of the first line that has the text. */
export function lineOf(code, text) {
  return code.slice(0, code.indexOf(text)).split('\n').length
}

/** The example of the guide whose first line names the file. */
export function documentedFile(name) {
  const page = readFileSync(join(REPOSITORY, 'docs/guide/6-tests.md'), 'utf8')
  return page
    .split('```')
    .find((block) => block.startsWith(`js\n// ${name}\n`))
    .slice('js\n'.length)
}
