// Nuxt adds each module's package to `build.transpile`. On the server that goes wrong for Ajv, which
// npm puts under `storeguard/node_modules` whenever the app has another version, as ESLint's is.
import { posix } from 'node:path'
import { escapeRegExp } from '../schema/escape-regexp.js'
import { DIST } from '../vite/own-package.js'

/** Our entries as Vite names them, and our built files as Nuxt's dev server does. */
const OWN_CODE = new RegExp(`^storeguard(/|$)|${escapeRegExp(DIST)}/`)

interface Target {
  isServer?: boolean
  isDev?: boolean
}

function patternFor({ isServer, isDev }: Target): RegExp | string | false {
  if (!isServer) return 'storeguard'
  // The bare word would match any path that has it, and Ajv's CommonJS would be run as an ES module.
  if (isDev) return OWN_CODE
  // Inside the server's bundle, our import of Ajv would get the app's version.
  return false
}

/** Replaces Nuxt's entry for this package, which is its name or, if it is linked, its folder. */
export function transpileOnlyOwnCode(transpile: unknown[]): unknown[] {
  const isOurs = (entry: unknown): boolean =>
    entry === 'storeguard' || entry === posix.dirname(DIST)
  return transpile.map((entry) => (isOurs(entry) ? patternFor : entry))
}
