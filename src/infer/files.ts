import { statSync } from 'node:fs'
import { posix } from 'node:path'

// All paths here have forward slashes, as those of Vite and of the compiler do.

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

/**
 * A component that exports nothing by name is `List.vue.own.ts`, where no import looks for it. So an
 * edit to it reaches no other file, though the router imports it and the stores import the router.
 */
export function isUnimportable(compilerName: string): boolean {
  return /\.vue\.own\.tsx?$/.test(compilerName)
}

export function isTestFile(pathFromRoot: string): boolean {
  return /\.(test|spec|cy)\.\w+$|(^|\/)__tests__\//.test(pathFromRoot)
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

/**
 * Joins a call in the app's code to the types that are inferred for it. It follows from the syntax
 * alone, so the code can be served before the compiler has answered.
 */
export function contractKey(root: string, file: string, name: string): string {
  return `${name} in ${posix.relative(root, file)}`
}
