import {
  boundNames,
  calleeName,
  childrenOf,
  isFunction,
  keyName,
  spanOf,
  stringOf,
  unwrapped,
  type Node,
  type Span,
} from '../../syntax/nodes.js'
import { parseModule } from '../../syntax/parse-module.js'
import { calledExport, isDefineStore } from '../../syntax/trace-value.js'

export type Section = 'state' | 'getters' | 'actions'

/** Says whether a store's `guard` option takes the place of a member's inferred type. */
export type Overrides = (section: Section, name: string) => boolean

/** The variables that a setup function declares and does not return. */
export interface SetupVariables {
  /** The start of the `return` statement, where all of them have their values. */
  offset: number
  /** Those that hold the result of a call, which may be a ref or a reactive object. */
  called: Node[]
  /** Those declared with `let` or `var` and a plain value. Nothing can see a write to them. */
  plain: Node[]
}

/** A call of `defineStore`. It takes the compiler to say for certain that it is Pinia's. */
export interface StorePlace {
  /** Tells the file's stores apart, and stays the same when others are added or moved. */
  name: string
  call: Span
  /** From before the opening bracket to the end of the last one. */
  arguments: Span
  /** For a setup function that stands in the call, or at the top level of the same file. */
  variables?: SetupVariables
  /** The options that plugins add, such as `persist` and `guard`, each with its comma. */
  pluginOptions: Span[]
  isOverridden: Overrides
}

const PINIA_OPTIONS = ['id', 'state', 'getters', 'actions']
/** These give views of data that lives, and is guarded, elsewhere. */
const MAKES_VIEW = /^(computed|readonly|shallowReadonly|toRefs?|storeToRefs|inject)$/

export function findStorePlaces(program: Node): StorePlace[] {
  const module = parseModule('', () => program)
  const places: StorePlace[] = []

  /** @param holder the name of the nearest variable or function around the node */
  function visit(node: Node, holder: string): void {
    if (/^(VariableDeclarator|FunctionDeclaration)$/.test(node.type))
      holder = node.id?.name ?? holder
    const called = calledExport(module, node)
    if (called && isDefineStore(called) && node.arguments.length) {
      const id = stringOf(node.arguments[0]) ?? holder
      let name = id
      for (let n = 2; places.some((other) => other.name === name); n++) name = `${id}.${n}`
      places.push(placeOf(node, name, program))
    }
    for (const child of childrenOf(node)) visit(child, holder)
  }

  visit(program, 'store')
  return places
}

function placeOf(call: Node, name: string, program: Node): StorePlace {
  const options: Node = call.arguments.at(-1)
  const properties: Node[] = options.type === 'ObjectExpression' ? options.properties : []
  const pluginOptions = properties.flatMap((property, index) => {
    const key = keyName(property)
    const end = properties[index + 1]?.start ?? options.end - 1
    return key === undefined || PINIA_OPTIONS.includes(key) ? [] : { start: property.start, end }
  })
  return {
    name,
    call: spanOf(call),
    arguments: { start: (call.typeArguments ?? call.callee).end, end: options.end },
    variables: findSetupVariables(setupFunctionOf(call, program)),
    pluginOptions,
    isOverridden: readOverrides(options),
  }
}

function valueOf(object: Node | undefined, key: string): Node | undefined {
  const properties: Node[] = object?.properties ?? []
  // A spread that comes later may replace the value.
  return properties.findLast((each) => keyName(each) === key || each.type === 'SpreadElement')
    ?.value
}

/** Reads what is written in the call itself. What is computed there counts as no override. */
function readOverrides(options: Node): Overrides {
  const guard = valueOf(options, 'guard')
  if (guard?.value === false) return () => true
  const coversWholeState = stringOf(valueOf(guard, 'state')) !== undefined
  return (section, name) => {
    const entries: Node[] = valueOf(guard, section)?.properties ?? []
    return (section === 'state' && coversWholeState) || entries.map(keyName).includes(name)
  }
}

function setupFunctionOf(call: Node, program: Node): Node | undefined {
  const setup: Node | undefined = call.arguments[1]
  if (setup?.type !== 'Identifier') return setup
  const declared = (program.body as Node[])
    .map((statement): Node => statement.declaration ?? statement)
    .flatMap((statement): Node[] => statement.declarations ?? [statement])
    .find(({ id }) => id?.name === setup.name)
  return declared?.init ?? declared
}

export function findSetupVariables(setup: Node | undefined): SetupVariables | undefined {
  const hasBlock = setup && isFunction(setup) && setup.body.type === 'BlockStatement'
  const statements: Node[] = hasBlock ? setup.body.body : []
  const last = statements.find(({ type }) => type === 'ReturnStatement')
  if (!last?.argument) return undefined

  const returned = new Set(returnedNames(last.argument))
  const variables: SetupVariables = { offset: last.start, called: [], plain: [] }
  for (const { declarations = [], kind } of statements.slice(0, statements.indexOf(last))) {
    for (const { id, init } of declarations as Node[]) {
      const value = init && unwrapped(init)
      const names = boundNames(id).filter(({ name }) => !returned.has(name))
      if (value?.type === 'CallExpression') {
        if (!MAKES_VIEW.test(calleeName(value))) variables.called.push(...names)
      } else if (kind !== 'const') variables.plain.push(...names)
    }
  }
  return variables
}

/** The variables whose data becomes state: `rows`, `list: rows`, `...table` or `...toRefs(form)`. */
function returnedNames(expression: Node): string[] {
  const node = unwrapped(expression)
  if (node.type === 'Identifier') return [node.name]
  if (node.type === 'ObjectExpression') return node.properties.flatMap(returnedNames)
  if (node.type === 'Property') return returnedNames(node.value)
  if (node.type === 'SpreadElement') return returnedNames(node.argument)
  const passesOn = node.type === 'CallExpression' && /^(toRefs|skipHydrate)$/.test(calleeName(node))
  return passesOn ? node.arguments.flatMap(returnedNames) : []
}
