import type { Binding, ImportedValue, ParsedModule } from './parse-module.js'
import { findNode, keyName, memberOf, stringOf, type Node } from './nodes.js'

/** In a path, the result of calling what came before: `['createGuard', CALL, 'define']`. */
export const CALL = '()'

/** Variables may be defined by each other, and chains of calls may be endless. */
const MAX_STEPS = 40

const local = (expression: Node, ...path: string[]): Binding => ({ expression, path })

/** The argument that a call merely hands on. */
function passedThrough({ callee, arguments: [first] }: Node): Node | undefined {
  if (!first) return undefined
  // Vue wraps an import that a template uses, and Vite wraps a dynamic import.
  if (/^_?unref$/.test(callee.name)) return first
  if (callee.name === '__vitePreload') {
    return findNode(first, ({ type }) => type === 'ImportExpression')
  }
  return callee.object?.name === 'Promise' && keyName(callee) === 'all' ? first : undefined
}

/** Where an expression gets its value, one step back. Nothing if that cannot be told. */
function stepBack(module: ParsedModule, node: Node): Binding | undefined {
  switch (node.type) {
    case 'Identifier':
      return module.bindings.get(node)
    case 'MemberExpression': {
      const key = keyName(node)
      return key === undefined ? undefined : local(node.object, key)
    }
    case 'ImportExpression': {
      const specifier = stringOf(node.source)
      return specifier ? { specifier, path: [] } : undefined
    }
    case 'AwaitExpression':
      return local(node.argument)
    case 'ChainExpression':
    case 'ParenthesizedExpression':
      return local(node.expression)
    case 'SequenceExpression':
      return local(node.expressions.at(-1))
    case 'NewExpression':
    case 'CallExpression': {
      const argument = passedThrough(node)
      return argument ? local(argument) : local(node.callee, CALL)
    }
    default:
      return undefined
  }
}

/** Follows variables, members and wrappers as far as this module's code shows where they lead. */
function trace(module: ParsedModule, start: Binding): Binding {
  let current = start
  for (let steps = 0; steps < MAX_STEPS && 'expression' in current; steps++) {
    const { expression, path } = current
    const [key, ...rest] = path
    const earlier = stepBack(module, expression)
    const member = key === undefined ? undefined : memberOf(expression, key)
    if (earlier) current = { ...earlier, path: [...earlier.path, ...path] }
    else if (member) current = local(member, ...rest)
    else break
  }
  return current
}

/** The import that a variable or an export stands for, if any. */
export function importBehindBinding(
  module: ParsedModule,
  binding: Binding,
): ImportedValue | undefined {
  const found = trace(module, binding)
  return 'specifier' in found ? found : undefined
}

/** The import that an expression stands for, if any. */
export function importBehind(module: ParsedModule, node: Node): ImportedValue | undefined {
  return importBehindBinding(module, local(node))
}

/** The expression that a variable stands for, such as an object literal. Else the node itself. */
export function definitionOf(module: ParsedModule, node: Node): Node {
  const found = trace(module, local(node))
  return 'expression' in found && !found.path.length ? found.expression : node
}

/**
 * The name under which a called function is exported, and the module that it is imported from. A
 * bare name that nothing declares has no module: an auto-importer will supply it.
 */
export function calledExport(
  module: ParsedModule,
  { type, callee }: Node,
): { path: string[]; specifier?: string } | undefined {
  if (type !== 'CallExpression') return undefined
  return module.globals.has(callee) ? { path: [callee.name] } : importBehind(module, callee)
}

/**
 * Whether a function is Pinia's `defineStore`. One of that name from another module is probably the
 * same, exported again or auto-imported.
 */
export function isDefineStore({
  path,
  specifier = '',
}: {
  path: string[]
  specifier?: string
}): 'certainly' | 'probably' | undefined {
  if (path.join() !== 'defineStore') return undefined
  return /pinia/.test(specifier) ? 'certainly' : 'probably'
}
