// Reads the code in the app's source files, TypeScript and components included.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import type * as Oxc from 'oxc-parser'
import type * as Sfc from 'vue/compiler-sfc'
import type { Node } from './nodes.js'

/** The code of a file. For a component, its `<script>` blocks with all else blanked out. */
export interface Script {
  lang: 'js' | 'ts' | 'tsx'
  text: string
  /** A component's `generic` attribute. */
  typeParameters?: string
}

/** Spaces in place of the text, so that all that follows keeps its offset, line and column. */
export function blankOut(text: string): string {
  return text.replace(/[^\r\n]/g, ' ')
}

function langOf(names: (string | undefined)[]): Script['lang'] {
  if (names.includes('tsx')) return 'tsx'
  return names.some((name) => /^[cm]?ts$/.test(name ?? '')) ? 'ts' : 'js'
}

/** The blocks of a `.vue` file, by the app's own Vue, which remembers its latest results. */
export function parseComponent(root: string, code: string): Sfc.SFCDescriptor {
  const sfc: typeof Sfc = createRequire(join(root, 'package.json'))('vue/compiler-sfc')
  // Without `prefixIdentifiers`, the template's expressions are not parsed.
  const options = { sourceMap: false, templateParseOptions: { prefixIdentifiers: false } }
  return sfc.parse(code, options).descriptor
}

/** Every offset in the script is the same as in `code`. */
export function scriptOf(root: string, file: string, code: string): Script {
  if (!file.endsWith('.vue'))
    return { lang: langOf([file.split('.').at(-1)]), text: code.replace(/^\uFEFF/, ' ') }

  const { script, scriptSetup } = parseComponent(root, code)
  const blocks = [script, scriptSetup]
    .flatMap((block) => (block && !block.src ? [block] : []))
    .sort((a, b) => a.loc.start.offset - b.loc.start.offset)

  let text = ''
  for (const { loc, content } of blocks) {
    // The last blank is a semicolon, since two blocks may stand on one line.
    text += blankOut(code.slice(text.length, loc.start.offset - 1)) + ';' + content
  }
  const generic = scriptSetup?.attrs.generic
  const typeParameters = typeof generic === 'string' ? generic : undefined
  return { lang: langOf(blocks.map(({ lang }) => lang)), text, typeParameters }
}

/** Loaded on first use, since a stripped build parses no TypeScript. */
let oxc: typeof Oxc | undefined

/** Nothing if the script has a syntax error. */
export function parseScript({ lang, text }: Script): Node | undefined {
  oxc ??= createRequire(import.meta.url)('oxc-parser') as typeof Oxc
  const { program, errors } = oxc.parseSync('script', text, {
    lang: lang === 'js' ? 'jsx' : lang,
    sourceType: 'module',
  })
  // The parser reads on past a lesser mistake, such as a modifier in the wrong place.
  const hasGivenUp = errors.length > 0 && program.body.length === 0
  return hasGivenUp ? undefined : (program as Node)
}
