import type { TemplateTag } from '../inferred/messages.js'
import { parseComponent } from './scripts.js'

/** What we use of the nodes of Vue's template parser. */
interface TemplateNode {
  tag?: string
  tagType?: number
  loc: { start: { line: number; column: number } }
  props?: {
    name: string
    /** Only a directive has these. */
    modifiers?: unknown[]
    arg?: { content: string; isStatic: boolean }
    value?: { content: string }
  }[]
  children?: TemplateNode[]
}

const COMPONENT = 1
/** Vue rewrites the values of these, or keeps them to itself. */
const NO_PLAIN_PROP = /^(class|style|key|ref|is)$/

/** The tags of components in the template of a `.vue` file. */
export function findTemplateTags(root: string, code: string): TemplateTag[] {
  const tags: TemplateTag[] = []
  function visit({ tag, tagType, loc, props = [], children = [] }: TemplateNode): void {
    if (tag && tagType === COMPONENT) {
      const { line, column } = loc.start
      const found: TemplateTag = {
        name: tag === 'Component' ? 'component' : tag,
        line,
        column,
        props: [],
        literals: {},
      }
      for (const { name, modifiers, arg, value } of props) {
        if (!modifiers) {
          // The text of an asset's URL becomes an import, and white space may be condensed.
          if (!NO_PLAIN_PROP.test(name) && /^[\w-]*$/.test(value?.content ?? ''))
            found.literals[name] = value?.content ?? ''
        } else if (name === 'bind' && !arg?.isStatic) found.hasSpread = true
        else if (name === 'bind' && arg && !modifiers.length && !NO_PLAIN_PROP.test(arg.content))
          found.props.push(arg.content)
      }
      tags.push(found)
    }
    children.forEach(visit)
  }
  const { ast, lang = 'html' } = parseComponent(root, code).template ?? {}
  if (ast && lang === 'html') visit(ast as unknown as TemplateNode)
  return tags
}
