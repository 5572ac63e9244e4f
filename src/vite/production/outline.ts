import { Scope, type Binding } from './scope.js'
import { childrenOf, isFunction, keyName, type Node, type Parse } from './syntax.js'

export interface Site {
  node: Node
  scope: Scope
}

/** What a module does with names, without following any. */
export interface Outline {
  /** Variables and members that are read, calls and assignments. */
  sites: Site[]
  exports: Map<string, Binding>
  /** The sources of `export *`. */
  stars: string[]
}

const OPENS_BLOCK =
  /^(BlockStatement|StaticBlock|For(In|Of)?Statement|SwitchStatement|CatchClause|ClassExpression)$/
const IS_SITE = /^(Identifier|(Member|Call|New|Assignment)Expression)$/

const nameOf = (node: Node): string => node.name ?? node.value

function importedPath({ type, imported }: Node): string[] {
  if (type === 'ImportNamespaceSpecifier') return []
  return [imported ? nameOf(imported) : 'default']
}

/** Code that is no JavaScript, such as JSON that the bundler reads by itself, does nothing. */
function programOf(code: string, parse: Parse): Node {
  try {
    return parse(code)
  } catch {
    return { type: 'Program', start: 0, end: 0 }
  }
}

export function outlineOf(code: string, parse: Parse): Outline {
  const outline: Outline = { sites: [], exports: new Map(), stars: [] }
  /** The promise whose result a callback of `then` is given. */
  const promises = new Map<Node, Site>()
  const top = new Scope()
  // A list and not recursion, since generated code can nest very deeply.
  const pending: Site[] = [{ node: programOf(code, parse), scope: top }]
  const exportAs = (name: string, node: Node): unknown =>
    outline.exports.set(name, { init: { node, scope: top }, path: [] })

  function visitExport(node: Node): Node[] {
    const { type, source, declaration, exported, specifiers = [] } = node
    if (type === 'ExportDefaultDeclaration') exportAs('default', declaration)
    else if (exported) outline.exports.set(nameOf(exported), { source: source.value, path: [] })
    else if (type === 'ExportAllDeclaration') outline.stars.push(source.value)
    for (const each of specifiers as Node[]) {
      if (!source) exportAs(nameOf(each.exported), each.local)
      else
        outline.exports.set(nameOf(each.exported), {
          source: source.value,
          path: [nameOf(each.local)],
        })
    }
    for (const { id } of (declaration?.declarations ?? []) as Node[]) {
      const names = new Scope()
      names.declare(id)
      for (const name of names.names()) exportAs(name, { ...id, type: 'Identifier', name })
    }
    return declaration ? [declaration] : []
  }

  /** Declares what the node declares, and returns the children that hold code. */
  function visit(node: Node, scope: Scope, inner: Scope): Node[] {
    if (node.type.startsWith('Export')) return visitExport(node)
    if (isFunction(node) || node.type.startsWith('Class')) {
      ;(node.type.endsWith('Declaration') ? scope : inner).declare(node.id)
    }
    if (isFunction(node)) {
      const defaults = (node.params as Node[]).flatMap((parameter, index) =>
        inner.declare(parameter, { init: index ? undefined : promises.get(node), path: [] }),
      )
      return [...defaults, node.body]
    }
    switch (node.type) {
      case 'ImportDeclaration':
        for (const each of node.specifiers as Node[]) {
          scope.declare(each.local, { source: node.source.value, path: importedPath(each) })
        }
        return []
      case 'VariableDeclaration':
        return (node.declarations as Node[]).flatMap(({ id, init }) => {
          const holder = node.kind === 'var' ? scope.hoisted : scope
          const inside = holder.declare(id, {
            init: init ? { node: init, scope } : undefined,
            path: [],
          })
          return init ? [init, ...inside] : inside
        })
      case 'CatchClause':
        return [...inner.declare(node.param), node.body]
      case 'CallExpression':
        if (keyName(node.callee) === 'then' && node.arguments[0]) {
          promises.set(node.arguments[0], { node: node.callee.object, scope })
        }
    }
    const names = [
      node.computed ? undefined : (node.key ?? node.property),
      node.label,
      node.id,
      node.meta,
    ]
    // A shorthand property's key and value may be one node.
    return node.shorthand
      ? [node.value]
      : childrenOf(node).filter((child) => !names.includes(child))
  }

  for (let site = pending.pop(); site; site = pending.pop()) {
    const { node, scope } = site
    if (IS_SITE.test(node.type)) outline.sites.push(site)
    const opensBlock = OPENS_BLOCK.test(node.type)
    const inner = opensBlock || isFunction(node) ? new Scope(scope, opensBlock) : scope
    for (const child of visit(node, scope, inner).reverse())
      pending.push({ node: child, scope: inner })
  }

  // `let guard` gets its value later, perhaps above its declaration in the source.
  for (const { node, scope } of outline.sites) {
    if (node.type !== 'AssignmentExpression' || node.left.type !== 'Identifier') continue
    const binding = scope.find(node.left.name)
    if (binding && !binding.source) binding.init ??= { node: node.right, scope }
  }
  return outline
}
