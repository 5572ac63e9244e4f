import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { REPOSITORY } from './project.js'

/** The `ts` blocks of a Markdown file. */
export function examplesIn(file) {
  const text = readFileSync(join(REPOSITORY, file), 'utf8')
  return [...text.matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code)
}

let count = 0

/** Runs an example as a module. A line that ends in `// => value` asserts that value. */
export function runExample(code) {
  const asserted = code.replace(/^(.+) \/\/ => (.+)$/gm, ';expect($1).toEqual($2)')
  const folder = join(REPOSITORY, 'test-results/examples')
  const path = join(folder, `${process.pid}-${++count}.ts`)
  mkdirSync(folder, { recursive: true })
  writeFileSync(path, `import { expect } from 'vitest'\n${asserted}`)
  return import(path)
}
