import { join, relative } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { findFiles, folderOf } from '../../src/vite/schemas/find-files.js'
import { createFolder, removeProjects } from '../support/project.js'

afterAll(removeProjects)

const FOLDERS = ['plain', 'api (v2)', '(group)', '[id]', '[...all]', '{a,b}', 'c++(x)', 'v1', 'v2']
const files = FOLDERS.flatMap((name) => [`${name}/A.json`, `${name}/deep/B.json`])

describe.each(['app', 'my (app) [1]'])('under a root named "%s"', (rootName) => {
  const paths = files.flatMap((file) => [`${rootName}/src/${file}`, `shared/${file}`])
  const folder = createFolder(Object.fromEntries(paths.map((path) => [path, {}])))
  const root = join(folder, rootName)
  const find = (...patterns) =>
    [...findFiles(patterns, root).values()].flat().map((path) => relative(root, path))

  it.each(FOLDERS)('the folder %s is found, however its path is spelt', (name) => {
    for (const parent of ['src', '../shared']) {
      const [a, b] = [`${parent}/${name}/A.json`, `${parent}/${name}/deep/B.json`]
      for (const start of [`${parent}/${name}`, `./${parent}/${name}`, join(root, parent, name)]) {
        for (const separator of ['/', '\\']) {
          const spell = (rest) => (start + rest).replaceAll('/', separator)
          expect(find(spell('')), spell('')).toEqual([a, b])
          expect(find(spell('/')), spell('/')).toEqual([a, b])
          expect(find(spell('/A.json')), spell('/A.json')).toEqual([a])
          expect(find(spell('/*.{json,yaml}')), spell('/*')).toEqual([a])
          expect(find(spell('/**/*.json'), `!${spell('/deep')}`), spell('/**')).toEqual([a])
          expect(folderOf(spell('/*.json'), root)).toBe(join(root, parent, name))
        }
      }
    }
  })

  it('brackets that name no folder are a glob, and escapes hold', () => {
    for (const pattern of ['src/v[12]/*.json', 'src/{v1,v2}/*.json', 'src/@(v1|v2)/*.json']) {
      expect(find(pattern), pattern).toEqual(['src/v1/A.json', 'src/v2/A.json'])
    }
    expect(find('src/api \\(v2\\)/*.json')).toEqual(['src/api (v2)/A.json'])
    expect(find('*/\\[id\\]/*.json')).toEqual(['src/[id]/A.json'])
  })
})
