// Finds the components that a file declares, and where each says what its props are.
import { posix } from 'node:path'
import {
  childrenOf,
  isFunction,
  keyName,
  memberOf,
  spanOf,
  stringOf,
  unwrapped,
  type Node,
  type Span,
} from '../../syntax/nodes.js'
import { bodyOf, type Body } from './replies.js'

/** A part of the code that declares props. */
export interface PropsDeclaration {
  /** A type, as in `defineProps<Props>()`, or the options that Vue reads as the app runs. */
  is: 'type' | 'options'
  span: Span
  /** For `defineModel`, the name of its one prop. Otherwise `span` has all of them. */
  model?: string
}

export interface ComponentPlace {
  /** That of the component. Its namesakes in the file have `:2` and so on after it. */
  name: string
  declarations: PropsDeclaration[]
  /** The start of the top-level statement that it stands in. */
  statement: number
  /**
   * What runs once for each instance: a `<script setup>`, a function of the component's own, or a hook
   * that may be added at this offset of its options.
   */
  start: { in: 'script' } | { in: 'function'; body: Body } | { in: 'options'; offset: number }
}

const DEFINES_COMPONENT = /^define((Vapor|Nuxt)?Component|CustomElement)$/
/** Vue calls each of these once, with the instance as the current one. */
const START_HOOKS = ['setup', 'beforeCreate', 'created']

/** This quick look spares most files the parser. */
export function mayHaveComponents(file: string, code: string): boolean {
  if (file.endsWith('.vue')) return /\b(props|defineProps|defineModel)\b/.test(code)
  return /\bdefine(\w*Component|CustomElement)\b/.test(code)
}

export function findComponentPlaces(program: Node, file: string): ComponentPlace[] {
  const places: ComponentPlace[] = []
  const fileName = nameOfFile(file)
  function add(place: ComponentPlace): void {
    let { name } = place
    for (let n = 2; places.some((other) => other.name === name); n++) name = `${place.name}:${n}`
    places.push({ ...place, name })
  }

  const macros: PropsDeclaration[] = []
  let firstMacro: number | undefined
  let givenName: string | undefined
  for (const statement of program.body as Node[]) {
    const addOptions = (options: Node, holder: string, type?: Node): void => {
      const place = placeOf(options, type)
      if (place) add({ ...place, name: place.name ?? holder, statement: statement.start })
    }
    /** @param holder the name of the nearest variable or function around the node */
    const visit = (node: Node, holder: string): void => {
      if (/^(VariableDeclarator|FunctionDeclaration)$/.test(node.type))
        holder = node.id?.name ?? holder
      if (node.type === 'CallExpression' && DEFINES_COMPONENT.test(node.callee.name ?? ''))
        addOptions(node, holder, node.typeArguments?.params[0])
      for (const child of childrenOf(node)) visit(child, holder)
    }
    visit(statement, fileName)
    if (!file.endsWith('.vue')) continue

    if (statement.type === 'ExportDefaultDeclaration') addOptions(statement, fileName)
    for (const call of macrosIn(statement)) {
      if (call.callee.name === 'defineOptions') givenName = nameIn(call.arguments[0])
      if (!/^define(Props|Model)$/.test(call.callee.name)) continue
      firstMacro ??= statement.start
      macros.push(...declarationOfMacro(call))
    }
  }
  if (firstMacro !== undefined) {
    const name = givenName ?? fileName
    add({ name, declarations: macros, statement: firstMacro, start: { in: 'script' } })
  }
  return places
}

/** `BookList` for both `BookList.vue` and `BookList/index.vue`. */
function nameOfFile(file: string): string {
  const name = posix.basename(file).replace(/(\.(client|server|ce))?\.\w+$/, '')
  return name === 'index' ? posix.basename(posix.dirname(file)) : name
}

function nameIn(options: Node | undefined): string | undefined {
  return (options && stringOf(memberOf(options, 'name'))) || undefined
}

/** Vue's compiler looks for its macros only at the top level. */
function macrosIn(statement: Node): Node[] {
  const values: (Node | undefined)[] = statement.declarations?.map(({ init }: Node) => init) ?? [
    statement.expression,
  ]
  return values.flatMap((value) => {
    let call = value?.type && unwrapped(value)
    if (call && call.callee?.name === 'withDefaults') call = call.arguments[0]
    return call && call.type === 'CallExpression' && call.callee.name ? [call] : []
  })
}

function declarationOfMacro({ callee, typeArguments, arguments: args }: Node): PropsDeclaration[] {
  const given = stringOf(args[0])
  const model = callee.name === 'defineModel' ? (given ?? 'modelValue') : undefined
  const type: Node | undefined = typeArguments?.params[0]
  const options: Node | undefined = args[given === undefined ? 0 : 1]
  if (type) return [{ is: 'type', span: spanOf(type), model }]
  return options ? [{ is: 'options', span: spanOf(options), model }] : []
}

/** @param node A call of `defineComponent`, or the default export of a `.vue` file. */
function placeOf(
  node: Node,
  typeArgument?: Node,
): (Pick<ComponentPlace, 'declarations' | 'start'> & { name?: string }) | undefined {
  const [first, second] = ((node.arguments ?? [node.declaration]) as Node[]).map(unwrapped)
  const options = first && isFunction(first) ? second : first
  const props = options?.type === 'ObjectExpression' ? memberOf(options, 'props') : undefined
  if (!first || !options || !props) return undefined

  const own = (key: string): Node | undefined => {
    const value = key === 'setup' && options === second ? first : memberOf(options, key)
    return value && isFunction(value) ? value : undefined
  }
  const type: Node | undefined =
    typeArgument ?? own('setup')?.params[0]?.typeAnnotation?.typeAnnotation
  const declaration: PropsDeclaration =
    type && type.type !== 'TSAnyKeyword'
      ? { is: 'type', span: spanOf(type) }
      : { is: 'options', span: spanOf(props) }
  const hook = START_HOOKS.map(own).find(Boolean)
  // A second key of that name would be a mistake to the app's other tools.
  if (!hook && options.properties.some((each: Node) => keyName(each) === 'beforeCreate'))
    return undefined
  return {
    name: nameIn(options),
    declarations: [declaration],
    start: hook
      ? { in: 'function', body: bodyOf(hook) }
      : { in: 'options', offset: options.start + 1 },
  }
}
