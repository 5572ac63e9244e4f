import type { Site } from './outline.js'
import type { Binding } from './scope.js'
import { findNode, keyName, stringOf, type Node } from './syntax.js'

/** In a path, the result of calling what came before. */
export const CALL = '()'

/** A value that comes from an import: `_t.define` is `['_t', 'define']` of 'storeguard'. */
export interface Origin {
  source: string
  path: string[]
}

/** Variables may be defined by each other, and chains of calls may be endless. */
const MAX_STEPS = 40

/** The exports that a production build treats in a way of its own. */
const FOLLOWED = new Map([
  ['storeguard', ['_t', 'createGuard', 'is', 'check', 'standard']],
  ['storeguard/pinia', ['guardPlugin']],
  ['storeguard/ports', ['definePort']],
  ['storeguard/spec', ['fromType']],
  ['storeguard/signatures', ['default', 'inSchema', 'outSchema', 'contextSchema', 'funcSchema']],
])

const isImport = (node: Node): boolean => node.type === 'ImportExpression'

/** The member of an object or array literal. A later property wins. */
export function memberOf({ node, scope }: Site, key: string): Site | undefined {
  const member: Node | undefined =
    node.elements?.[Number(key)] ??
    (node.properties as Node[] | undefined)?.findLast((each) => keyName(each) === key)?.value
  return member && { node: member, scope }
}

/** Follows variables, members and wrappers to the import or the literal that a value comes from. */
function trace({ node, scope }: Site, path: string[], steps: number): Origin | Site | undefined {
  if (steps > MAX_STEPS) return undefined
  const next = (inner: Node, ...more: string[]): Origin | Site | undefined =>
    trace({ node: inner, scope }, [...more, ...path], steps + 1)
  switch (node.type) {
    case 'Identifier':
      return traceBinding(scope.find(node.name), path, steps + 1)
    case 'MemberExpression':
      return keyName(node) === undefined ? undefined : next(node.object, keyName(node)!)
    case 'ImportExpression':
      return stringOf(node.source) ? { source: stringOf(node.source)!, path } : undefined
    case 'AwaitExpression':
      return next(node.argument)
    case 'ChainExpression':
    case 'ParenthesizedExpression':
      return next(node.expression)
    case 'SequenceExpression':
      return next(node.expressions.at(-1))
    case 'NewExpression':
    case 'CallExpression': {
      const {
        callee,
        arguments: [first],
      } = node
      // Vue wraps an import that a template uses, and Vite wraps a dynamic import.
      if (first && /^_?unref$/.test(callee.name)) return next(first)
      const imported = first && callee.name === '__vitePreload' && findNode(first, isImport)
      if (imported) return next(imported)
      if (callee.object?.name === 'Promise' && keyName(callee) === 'all' && first)
        return next(first)
      return next(callee, CALL)
    }
  }
  if (!path.length) return { node, scope }
  const member = memberOf({ node, scope }, path[0]!)
  return member && trace(member, path.slice(1), steps + 1)
}

function traceBinding(
  binding: Binding | undefined,
  rest: string[],
  steps: number,
): Origin | Site | undefined {
  const path = [...(binding?.path ?? []), ...rest]
  if (binding?.source) return { source: binding.source, path }
  return binding?.init && trace(binding.init, path, steps)
}

/** `rest` leads on from the variable's value. */
export function originOfBinding(binding: Binding, rest: string[] = []): Origin | undefined {
  const found = traceBinding(binding, rest, 0)
  return found && 'source' in found ? found : undefined
}

export function originOf(site: Site): Origin | undefined {
  return originOfBinding({ init: site, path: [] })
}

/** The expression that a variable of this module stands for; else the site itself. */
export function definitionOf(site: Site): Site {
  const found = trace(site, [], 0)
  return found && 'node' in found ? found : site
}

/** A name such as 'storeguard:_t.define', the same for every guard. Nothing for other packages. */
export function apiName(origin: Origin | undefined): string | undefined {
  if (!origin) return undefined
  const { source, path } = origin
  if (path.join() === 'defineStore' && /pinia/.test(source)) return 'pinia:defineStore'
  const exports = FOLLOWED.get(source)
  if (!exports || (path.length && !exports.includes(path[0]!))) return undefined
  return `${source}:${path.join('.').replace(`createGuard.${CALL}`, '_t')}`
}
