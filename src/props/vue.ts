// What we need to know of Vue's components. This entry imports no Vue, since a page may have none.
import type * as VueModule from 'vue'

export type Vue = Pick<
  typeof VueModule,
  'getCurrentInstance' | 'onBeforeUpdate' | 'onScopeDispose' | 'version'
>

interface PropOptions {
  type?: unknown
  required?: boolean
  skipCheck?: boolean
  validator?: unknown
}

export interface ComponentType {
  name?: string
  __name?: string
  /** Of a `.vue` file, while serving. */
  __file?: string
  props?: object
  extends?: unknown
  mixins?: unknown[]
  setup?: unknown
  beforeCreate?: unknown
  created?: unknown
}

export interface VNode {
  /** What the parent wrote, before Vue's defaults and casts. */
  props: Record<string, unknown> | null
  /** The instance whose template has the tag. In a slot, that is not the parent in the tree. */
  ctx?: Instance | null
}

export interface Instance {
  type: ComponentType
  props: Record<string, unknown>
  vnode: VNode
  propsOptions?: [Record<string, PropOptions>?]
}

export function camelize(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())
}

/** False if the prop's value is a default, or the `false` of an absent boolean. */
export function isPassed({ props }: VNode, name: string): boolean {
  return Object.keys(props ?? {}).some(
    (key) => camelize(key) === name && props?.[key] !== undefined,
  )
}

function isOfType(value: unknown, type: unknown): boolean {
  if (typeof type !== 'function') return value === null
  if (type.name === 'Object') return typeof value === 'object' && value !== null
  if (type.name === 'Array') return Array.isArray(value)
  return typeof value === type.name.toLowerCase() || value instanceof type
}

/**
 * Whether Vue's own check refuses the value, and so has warned of it. A `validator` is the app's code,
 * which we do not run. One is taken to refuse a value that is wrong as a whole.
 */
export function isRefusedByVue(
  { propsOptions }: Instance,
  { name, value, isWrongAsWhole }: { name: string; value: unknown; isWrongAsWhole: boolean },
): boolean {
  const { type, required, skipCheck, validator } = propsOptions?.[0]?.[name] ?? {}
  if (value === undefined) return Boolean(required)
  if (value === null && !required) return false
  const hasType = type !== undefined && type !== null && type !== true && !skipCheck
  if (hasType && ![type].flat().some((each) => isOfType(value, each))) return true
  return Boolean(validator) && isWrongAsWhole
}
