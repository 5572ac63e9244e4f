import { isOwnFile } from './own-package.js'

/** The generated module with the inferred types of the whole app. */
export const TYPES_ID = 'virtual:storeguard/types'

/** Files that can take no import, and pre-bundled ones, which may be the core itself. */
const TAKES_NO_IMPORT =
  /\/deps\/[^/]+\.js\?v=|\.(json|css|html|cjs)$|[?&](raw|url|type=(style|classic|ignore))\b/

/** Pinia's own files name its functions, but hold no call of the app's. Parsing them is slow. */
export const PINIA_ITSELF = /\/node_modules\/(pinia|@pinia\/testing)\//

/** Whether a module is a file of this package, or one that the plugin generates. */
export function isOurs(id: string): boolean {
  return isOwnFile(id) || id.includes('virtual:storeguard')
}

/**
 * Whether a module is JavaScript that we may edit: the app's or a dependency's. Of ours, only the
 * module of inferred types counts: like the app's, it needs validators for the addresses in it.
 */
export function isScript(id: string): boolean {
  if (TAKES_NO_IMPORT.test(id)) return false
  return !isOurs(id) || id.includes(TYPES_ID)
}

/** As `isScript`, without dependencies. */
export function isAppScript(id: string): boolean {
  return isScript(id) && !id.includes('/node_modules/')
}

/**
 * The result of a `transform` hook that adds imports. They go at the end: an import runs first
 * wherever it stands, and there it moves no line, so the source map holds.
 */
export function withImports(
  code: string,
  ids: string[],
): { code: string; map: null; moduleSideEffects: true } {
  const imports = ids.map((id) => `\n;import ${JSON.stringify(id)};`)
  return { code: code + imports.join(''), map: null, moduleSideEffects: true }
}
