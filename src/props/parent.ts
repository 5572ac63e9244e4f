// Tells who passed a prop. By the time a child starts, its parent's render function is off the stack,
// so the line is looked up among the tags of the parent's template.
import type { TemplateTags } from '../inferred/messages.js'
import type { Trace } from '../report/stack.js'
import { camelize, type ComponentType, type Instance, type VNode } from './vue.js'

export interface Parent {
  /** `Shelf`, or `src/Shelf.vue`, or `src/Shelf.vue:12`. Empty if nothing is known. */
  label: string
  /** Has the one frame of the tag, if that is known. */
  trace: Trace
}

/** By the `__file` of a component. */
const templates = new Map<string, TemplateTags>()

export function rememberTags(template: TemplateTags): void {
  templates.set(template.id, template)
}

/** Equal for `<book-list>` and `<BookList>`. */
function plainName(name: string): string {
  return name.replace(/[-_.]/g, '').toLowerCase()
}

/** Whether a tag stands for the component: as a variable of the parent, or else by its name. */
function isTagOf(tag: string, type: ComponentType, owner: Instance): boolean {
  const { devtoolsRawSetupState: variables, components } = owner as {
    devtoolsRawSetupState?: object
    components?: object
  }
  for (const known of [variables, components]) {
    const key = Object.keys(known ?? {}).find(
      (each) => each === tag || each === camelize(`-${tag}`) || each === camelize(tag),
    )
    // An import is handed over by a getter of Vue's, and the app's own values are plain members.
    if (key !== undefined) return Reflect.get(known!, key) === type
  }
  const fileName = /([^/]+)\.vue$/.exec(type.__file ?? '')?.[1]
  return [type.name, fileName].some((name) => name && plainName(name) === plainName(tag))
}

export function parentOf({ type }: Instance, vnode: VNode): Parent {
  const owner = vnode.ctx
  const name = owner?.type.name ?? owner?.type.__name ?? ''
  const template = templates.get(owner?.type.__file ?? '')
  if (!owner || !template) return { label: name === 'VTU_ROOT' ? '' : name, trace: { stack: '' } }

  const given = Object.keys(vnode.props ?? {}).map(camelize)
  /** False only if the tag cannot have made this vnode. */
  const mayMatch = ({ props, literals, hasSpread }: TemplateTags['tags'][number]): boolean =>
    hasSpread ||
    (props.every((prop) => given.includes(camelize(prop))) &&
      Object.entries(literals).every(([key, text]) => vnode.props?.[key] === text))
  const tags = template.tags.filter(
    (tag) => (tag.name === 'component' || isTagOf(tag.name, type, owner)) && mayMatch(tag),
  )
  const [tag] = tags
  // A `<component>` may stand for anything, so it can make a line doubtful, but is never the answer.
  if (!tag || tags.length > 1 || tag.name === 'component')
    return { label: template.file, trace: { stack: '' } }
  const position = `${template.id}:${tag.line}:${tag.column}`
  return {
    label: `${template.file}:${tag.line}`,
    trace: { stack: `\n    at template (${position})` },
  }
}
