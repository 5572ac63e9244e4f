import { statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { convertPathToPattern, globSync, isDynamicPattern } from 'tinyglobby'
import { normalizePath } from 'vite'
import { SCHEMA_EXTENSION } from './schema-file.js'

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** The schema files that each pattern matches, as absolute paths. */
export function findFiles(patterns: string[], root: string): Map<string, string[]> {
  const exclusions = patterns.filter((each) => each[0] === '!').map((each) => each.slice(1))
  const find = (pattern: string): string[] => {
    // A path such as "api (v2)/pet.json" is meant as it stands.
    const glob = isFile(resolve(root, pattern)) ? convertPathToPattern(pattern) : pattern
    const ignore = pattern.includes('node_modules')
      ? exclusions
      : ['**/node_modules', ...exclusions]
    return globSync(glob, { cwd: root, absolute: true, caseSensitiveMatch: false, ignore })
      .filter((path) => SCHEMA_EXTENSION.test(path))
      .map(normalizePath)
      .sort()
  }
  return new Map(patterns.filter((each) => each[0] !== '!').map((each) => [each, find(each)]))
}

/** The folder under which all that the pattern can match lies. */
export function folderOf(pattern: string, root: string): string {
  const segments = pattern.split('/')
  const firstDynamic = segments.findIndex((segment) => isDynamicPattern(segment || '.'))
  const path = resolve(
    root,
    (firstDynamic < 0 ? segments : segments.slice(0, firstDynamic)).join('/'),
  )
  return normalizePath(SCHEMA_EXTENSION.test(path) ? dirname(path) : path)
}
