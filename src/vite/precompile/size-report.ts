import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import * as vite from 'vite'
import type { Rollup } from 'vite'
import { printable } from '../messages.js'
import { isOurs } from '../scripts.js'

/** From this many gzipped bytes of validators on, the largest types are named. */
const LARGE_VALIDATORS = 20_000
const TYPES_NAMED = 5

const isValidators = (id: string): boolean =>
  /^\0virtual:storeguard\/(validators$|address\/)/.test(id)
const showSize = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`

async function gzippedSize(text: string): Promise<number> {
  return text ? (await promisify(gzip)(text)).length : 0
}

/** Top-level names are shortened as a bundle's are, but unused ones must stay. */
async function minify(code: string): Promise<string> {
  // Vite 6 and 7 have only esbuild.
  if (!('minify' in vite)) {
    const { transformWithEsbuild } = vite as typeof import('vite')
    return (await transformWithEsbuild(code, 'storeguard.js', { minify: true })).code
  }
  return (await vite.minify('storeguard.js', code, { mangle: { toplevel: true } })).code
}

/** The modules that the app would have without Storeguard. The others include Ajv, for one. */
function appModules(context: Rollup.PluginContext): Set<string> {
  const modules = new Set(
    [...context.getModuleIds()].filter((id) => context.getModuleInfo(id)?.isEntry),
  )
  for (const id of modules) {
    const { importedIds = [], dynamicallyImportedIds = [] } = context.getModuleInfo(id) ?? {}
    for (const imported of [...importedIds, ...dynamicallyImportedIds]) {
      if (!isOurs(imported)) modules.add(imported)
    }
  }
  return modules
}

/** The types that weigh most, each with its share of `total`. `texts` are their schemas as JSON. */
async function largestTypes(texts: Map<string, string>, total: number): Promise<string> {
  const sizes = await Promise.all(
    [...texts].map(async ([name, text]) => ({ name, size: await gzippedSize(text) })),
  )
  const sum = sizes.reduce((bytes, { size }) => bytes + size, 0)
  // Together they compress better than each does alone.
  const scale = Math.min(1, total / sum)
  return sizes
    .sort((a, b) => b.size - a.size)
    .slice(0, TYPES_NAMED)
    .map(({ name, size }) => `${printable(name)} (${showSize(size * scale)})`)
    .join(', ')
}

/**
 * Lines that say what Storeguard has added to a bundle. The figures are estimates: our modules are
 * minified and gzipped by themselves, since the size of a chunk cannot be split by module.
 */
export async function sizeReport(
  context: Rollup.PluginContext,
  bundle: Rollup.OutputBundle,
  typeTexts: Map<string, string>,
): Promise<string[]> {
  const ofApp = appModules(context)
  const added = Object.values(bundle)
    .flatMap((file) => (file.type === 'chunk' ? Object.entries(file.modules) : []))
    .filter(([id, { code }]) => code && !ofApp.has(id))
  if (!added.some(([id]) => isOurs(id))) return []

  const measure = async (modules: typeof added): Promise<number> =>
    gzippedSize(await minify(modules.map(([, { code }]) => code).join(';\n')))
  const runtime = await measure(added.filter(([id]) => !isValidators(id)))
  const validators = await measure(added.filter(([id]) => isValidators(id)))
  const total = `Adds about ${showSize(runtime + validators)} gzipped`
  if (!validators) return [`${total}.`]
  const summary = `${total}, of which ${showSize(validators)} are validators.`
  if (validators < LARGE_VALIDATORS) return [summary]
  return [
    summary,
    `The largest of ${typeTexts.size} types: ${await largestTypes(typeTexts, validators)}.`,
  ]
}
