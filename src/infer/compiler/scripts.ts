import { createRequire } from 'node:module'
import { join } from 'node:path'
import type * as Sfc from 'vue/compiler-sfc'
import type * as ts from './typescript.js'

/** The TypeScript in a file, under the name by which the compiler looks for it. */
export interface Script {
  name: string
  text: string
}

/** Spaces in place of the text, so that all that follows keeps its offset, line and column. */
export function blankOut(text: string): string {
  return text.replace(/[^\r\n]/g, ' ')
}

export function exportsByName(code: string): boolean {
  return /\bexport\s+(?!default\b)/.test(code)
}

/** For a component, its `<script lang="ts">` blocks, with all else blanked out. */
export function scriptOf(root: string, file: string, code: string): Script | undefined {
  if (!file.endsWith('.vue')) return { name: file, text: code }
  if (!/\blang=["']?ts/.test(code)) return undefined

  const sfc: typeof Sfc = createRequire(join(root, 'package.json'))('vue/compiler-sfc')
  const { script, scriptSetup } = sfc.parse(code, { sourceMap: false }).descriptor
  const blocks = [script, scriptSetup]
    .flatMap((block) => (block && /^tsx?$/.test(block.lang ?? '') ? [block] : []))
    .sort((a, b) => a.loc.start.offset - b.loc.start.offset)
  if (!blocks.length) return undefined

  let text = ''
  for (const { loc, content } of blocks) {
    // The last blank is a semicolon, since two blocks may stand on one line.
    text += blankOut(code.slice(text.length, loc.start.offset - 1)) + ';' + content
  }
  const extension = blocks.some(({ lang }) => lang === 'tsx') ? 'tsx' : 'ts'
  const name = `${file}${exportsByName(text) ? '' : '.own'}.${extension}`
  // A `<script setup>` is a module even if it imports nothing.
  return { name, text: `${text}\nexport {}` }
}

/** Parses a script by itself, which takes no program and no types. */
export function withSyntax<Result>(
  compiler: ts.API,
  { name, text }: Script,
  read: (file: ts.SourceFile) => Result,
): Result {
  const parsed = compiler.createSourceFile(name, text)
  try {
    return read(parsed.sourceFile)
  } finally {
    parsed.dispose()
  }
}
