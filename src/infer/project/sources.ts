import type { parse } from 'vue/compiler-sfc'
import { requireFrom } from './compiler.js'

/** The TypeScript in a file. For a component, all else is blanked out, so that offsets still hold. */
export interface Script {
  text: string
  jsx: boolean
}

const FILE_WITH_TYPES = /\.([cm]?ts|tsx|vue)$/
const COMPONENT_SCRIPT = /(?<=\.vue)\.tsx?$/

export function mayHaveTypes(file: string): boolean {
  return FILE_WITH_TYPES.test(file)
}

export function isInstalled(file: string): boolean {
  return file.includes('/node_modules/')
}

/** The compiler knows the script of `List.vue` as `List.vue.ts`, which is where it looks for it. */
export function compilerName(file: string, { jsx }: Script): string {
  return file.endsWith('.vue') ? `${file}.${jsx ? 'tsx' : 'ts'}` : file
}

export function diskName(name: string): string {
  return name.replace(COMPONENT_SCRIPT, '')
}

export function scriptOf(root: string, file: string, code: string): Script | undefined {
  if (!file.endsWith('.vue')) return { text: code, jsx: file.endsWith('x') }
  // Most components have nothing for a store, and reading their imports would only cost time.
  if (!/defineStore|\bexport\s+(?!default\b)/.test(code)) return undefined
  const sfc = requireFrom<{ parse: typeof parse }>(root, 'vue/compiler-sfc')
  const { script, scriptSetup } = sfc.parse(code, { sourceMap: false }).descriptor
  const blocks = [script, scriptSetup]
    .flatMap((block) => (block && /^tsx?$/.test(block.lang ?? '') ? [block] : []))
    .sort((a, b) => a.loc.start.offset - b.loc.start.offset)
  if (!blocks.length) return undefined
  let text = ''
  for (const { loc, content } of blocks) text = `${`${text}\n`.padEnd(loc.start.offset)}${content}`
  return { text, jsx: blocks.some(({ lang }) => lang === 'tsx') }
}
