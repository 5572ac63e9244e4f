import { analyze } from 'eslint-scope'
import { childrenOf, keyName, walk, type Node, type Parse } from './nodes.js'

/** A value that comes from an import: `_t.define` is `['_t', 'define']` of `'storeguard'`. */
export interface ImportedValue {
  specifier: string
  path: string[]
}

/** A value that comes from an expression: in `const { a } = b`, it is `['a']` of `b`. */
interface LocalValue {
  expression: Node
  path: string[]
}

/** Where a variable or an export gets its value, one step back. */
export type Binding = ImportedValue | LocalValue

/**
 * A module's code with each name tied to its declaration. This is what tells a call of our `is`
 * from a call of the app's own function of that name.
 */
export interface ParsedModule {
  /** Every read of a variable, member access, call and assignment. */
  expressions: Node[]
  /** By the identifier that reads the variable. Globals and plain parameters have none. */
  bindings: Map<Node, Binding>
  /** The identifiers that read a variable which the module does not declare. */
  globals: Set<Node>
  exports: Map<string, Binding>
  /** The specifiers of `export * from`. */
  starExports: string[]
}

/** What we use of a variable from eslint-scope, whose own types have nodes without positions. */
interface Variable {
  name: string
  defs: { type: string; name: Node; node: Node; parent: Node; index?: number }[]
  references: { identifier: Node; isRead(): boolean }[]
}

type Parents = Map<Node, Node>

const EXPRESSION = /^(Member|Call|New|Assignment)Expression$/

/** An imported or exported name may be written as a string. */
const nameOf = (node: Node): string => node.name ?? node.value

function importedPath({ type, imported }: Node): string[] {
  if (type === 'ImportNamespaceSpecifier') return []
  return [imported ? nameOf(imported) : 'default']
}

/** The keys that lead to a destructured name: `['a', '0']` for the `b` of `{ a: [b] }`. */
function destructuredPath(name: Node, parents: Parents): string[] | undefined {
  const path: string[] = []
  let child = name
  for (let parent = parents.get(child); parent; parent = parents.get(child)) {
    if (parent.type === 'RestElement') return undefined
    if (parent.type === 'Property') {
      const key = keyName(parent)
      if (key === undefined) return undefined
      path.unshift(key)
    } else if (parent.type === 'ArrayPattern') path.unshift(String(parent.elements.indexOf(child)))
    else if (!parent.type.endsWith('Pattern')) break
    child = parent
  }
  return path
}

/** The promise whose result a function is given, as in `import('…').then((module) => …)`. */
function promiseBefore(callback: Node, parents: Parents): Node | undefined {
  const call = parents.get(callback)
  const isThen = call?.type === 'CallExpression' && keyName(call.callee) === 'then'
  return isThen && call.arguments[0] === callback ? call.callee.object : undefined
}

function bindingOf({ defs, references }: Variable, parents: Parents): Binding | undefined {
  const [definition] = defs
  if (!definition) return undefined
  const declarator = definition.node
  if (definition.type === 'ImportBinding') {
    return { specifier: definition.parent.source.value, path: importedPath(declarator) }
  }
  const isFirstParameter = definition.type === 'Parameter' && definition.index === 0
  const expression = isFirstParameter ? promiseBefore(declarator, parents) : declarator.init
  if (expression) {
    const path = destructuredPath(definition.name, parents)
    return path && { expression, path }
  }
  // `let guard` gets its value later.
  for (const { identifier } of references) {
    const parent = parents.get(identifier)
    if (parent?.type === 'AssignmentExpression' && parent.left === identifier) {
      return { expression: parent.right, path: [] }
    }
  }
  return undefined
}

/** Every kind of export but `export const`, whose names only the scope analysis knows. */
function addExports(module: ParsedModule, statement: Node): void {
  const { type, source, declaration, exported, specifiers = [] } = statement
  if (type === 'ExportDefaultDeclaration') {
    module.exports.set('default', { expression: declaration, path: [] })
  } else if (type === 'ExportAllDeclaration') {
    if (exported) module.exports.set(nameOf(exported), { specifier: source.value, path: [] })
    else module.starExports.push(source.value)
  } else if (type === 'ExportNamedDeclaration') {
    for (const { local, exported: name } of specifiers as Node[]) {
      const binding = source
        ? { specifier: source.value, path: [nameOf(local)] }
        : { expression: local, path: [] }
      module.exports.set(nameOf(name), binding)
    }
  }
}

function readInto(module: ParsedModule, program: Node): void {
  const parents: Parents = new Map()
  for (const node of walk(program)) {
    // eslint-scope takes positions from here.
    node.range = [node.start, node.end]
    for (const child of childrenOf(node)) parents.set(child, node)
    if (EXPRESSION.test(node.type)) module.expressions.push(node)
  }
  const { scopes, globalScope } = analyze(program as never, {
    ecmaVersion: 2022,
    sourceType: 'module',
    ignoreEval: true,
  })
  for (const { identifier } of globalScope?.through ?? [])
    module.globals.add(identifier as unknown as Node)
  for (const variable of scopes.flatMap((scope) => scope.variables as unknown as Variable[])) {
    const binding = bindingOf(variable, parents)
    if (!binding) continue
    for (const reference of variable.references.filter((each) => each.isRead())) {
      const { identifier } = reference
      module.bindings.set(identifier, binding)
      // To export a value is not to use it.
      if (parents.get(identifier)?.type !== 'ExportSpecifier') module.expressions.push(identifier)
    }
    if (
      variable.defs.some(({ parent }) => parents.get(parent)?.type === 'ExportNamedDeclaration')
    ) {
      module.exports.set(variable.name, binding)
    }
  }
  for (const statement of program.body as Node[]) addExports(module, statement)
}

export function parseModule(code: string, parse: Parse): ParsedModule {
  const module: ParsedModule = {
    expressions: [],
    bindings: new Map(),
    globals: new Set(),
    exports: new Map(),
    starExports: [],
  }
  let program: Node
  try {
    program = parse(code)
  } catch {
    // It is no JavaScript, such as JSON that the bundler reads by itself.
    return module
  }
  try {
    readInto(module, program)
  } catch (thrown) {
    // eslint-scope recurses. In code nested thousands deep, no name is followed.
    if (!(thrown instanceof RangeError)) throw thrown
  }
  return module
}
