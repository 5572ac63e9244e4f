import { existsSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { escapePath, globSync, isDynamicPattern } from 'tinyglobby'
import { normalizePath } from 'vite'
import { globWithSlashes } from '../../infer/files.js'
import { SCHEMA_EXTENSION } from './schema-file.js'

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/**
 * Splits a pattern into the segments at its start that are a plain path, and the glob after them.
 * A name that exists on disk, such as `api (v2)` or `[id]`, is meant as it stands.
 */
function splitPattern(pattern: string, root: string): { path: string[]; glob: string[] } {
  const glob = globWithSlashes(pattern).split('/')
  const firstDynamic = glob.findIndex(
    (segment, index) =>
      (segment.includes('\\') || isDynamicPattern(segment || '.')) &&
      !existsSync(resolve(root, glob.slice(0, index + 1).join('/'))),
  )
  const path = glob.splice(0, firstDynamic < 0 ? glob.length : firstDynamic)
  return { path, glob }
}

function toGlob(pattern: string, root: string): string {
  const { path, glob } = splitPattern(pattern, root)
  return [...path.map(escapePath), ...glob].join('/')
}

/** The schema files that each pattern matches, as absolute paths. */
export function findFiles(patterns: string[], root: string): Map<string, string[]> {
  const isExclusion = (pattern: string): boolean => pattern.startsWith('!')
  const exclusions = patterns.filter(isExclusion).map((each) => toGlob(each.slice(1), root))
  const find = (pattern: string): string[] => {
    const ignore = pattern.includes('node_modules')
      ? exclusions
      : ['**/node_modules', ...exclusions]
    const options = { cwd: root, absolute: true, caseSensitiveMatch: false, ignore }
    return globSync(toGlob(pattern, root), options)
      .filter((path) => SCHEMA_EXTENSION.test(path))
      .map(normalizePath)
      .sort()
  }
  return new Map(patterns.filter((each) => !isExclusion(each)).map((each) => [each, find(each)]))
}

/** The folder under which all that the pattern can match lies. */
export function folderOf(pattern: string, root: string): string {
  const path = resolve(root, splitPattern(pattern, root).path.join('/'))
  return normalizePath(SCHEMA_EXTENSION.test(path) ? dirname(path) : path)
}
