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
  return compilerName.replace(/(?<=\.vue)\.tsx?$/, '')
}

/**
 * Joins a call in the app's code to the types that are inferred for it. It follows from the syntax
 * alone, so the code can be served before the compiler has answered.
 */
export function contractKey(root: string, file: string, name: string): string {
  return `${name} in ${posix.relative(root, file)}`
}
