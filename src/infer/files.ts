import { createHash } from 'node:crypto'
import { readFileSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, sep } from 'node:path'

// All paths here have forward slashes, as those of Vite and of the compiler do.

function withSlashes(path: string): string {
  return path.replaceAll(sep, '/')
}

/** A file on another Windows drive has no path from the root, and keeps its absolute one. */
export function relativePath(root: string, file: string): string {
  return withSlashes(relative(root, file))
}

/** A glob that `path.join` has made on Windows, with slashes. In any other, a backslash escapes. */
export function globWithSlashes(glob: string): string {
  // No Windows path has a backslash before a closing bracket, or after a slash.
  return /\\[)\]}]|\/\\/.test(glob) ? glob : glob.replaceAll('\\', '/')
}

export function mayHaveTypes(file: string): boolean {
  return /\.([cm]?ts|tsx|vue)$/.test(file)
}

export function isInstalled(file: string): boolean {
  return file.includes('/node_modules/')
}

/** The compiler knows the script of `List.vue` as `List.vue.ts`. This gives the real file's name. */
export function diskName(compilerName: string): string {
  return compilerName.replace(/(?<=\.vue)(\.own)?\.tsx?$/, '')
}

export function isTestFile(pathFromRoot: string): boolean {
  return /\.(test|spec|cy)\.\w+$|(^|\/)__tests__\//.test(pathFromRoot)
}

const GENERATED_PATH = /(^|\/)(\.[^./][^/]*|_*generated_*|dist)\/|\.(gen|generated)\.[^/]+$/
const GENERATED_NOTE =
  /@generated|auto-?generated|automatically generated|\b(do not|don't) (edit|modify)\b|^\W*((this )?(file|code) (is |was |has been )?)?generated (by|from|via|with|using)\b/im
/** Generators sign their work in the comments that open a file. */
const OPENING_COMMENTS = /^(\s+|\/\/.*|\/\*[^]*?\*\/|<!--[^]*?-->)*/

export function isGenerated(pathFromRoot: string, text: string): boolean {
  const opening = OPENING_COMMENTS.exec(text)?.[0] ?? ''
  return GENERATED_PATH.test(pathFromRoot) || GENERATED_NOTE.test(opening)
}

/** The one spelling of a path: with links followed, and in the disk's own case. It need not exist. */
export function realPath(path: string): string {
  try {
    return withSlashes(realpathSync.native(path))
  } catch {
    const folder = dirname(path)
    return withSlashes(folder === path ? path : join(realPath(folder), basename(path)))
  }
}

export function readText(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8').replace(/^\uFEFF/, '')
  } catch {
    return undefined
  }
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16)
}

/** Differs after the file was written to, or removed. */
export function stampOf(file: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(file)
    return `${size} ${mtimeMs} ${ctimeMs}`
  } catch {
    return ''
  }
}
