/* eslint-disable @typescript-eslint/no-explicit-any -- Rollup and Rolldown give the same ESTree under different types */

/** A node of an ESTree syntax tree. */
export interface Node {
  type: string
  start: number
  end: number
  [field: string]: any
}

export type Parse = (code: string) => Node

/** The bundler's own parser, from the `this` of a plugin hook. */
export function parserOf(context: { parse(code: string): unknown }): Parse {
  return (code) => context.parse(code) as Node
}

export function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((child): child is Node => typeof child?.type === 'string')
}

/** A node and all below it. It does not recurse, since generated code can nest very deeply. */
export function* walk(root: Node): Generator<Node> {
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node
    for (const child of childrenOf(node)) pending.push(child)
  }
}

export function findNode(root: Node, matches: (node: Node) => boolean): Node | undefined {
  for (const node of walk(root)) if (matches(node)) return node
  return undefined
}

export function isFunction({ type }: Node): boolean {
  return /^(Function(Declaration|Expression)|ArrowFunctionExpression)$/.test(type)
}

/** The value of a string literal, or of a template without placeholders. */
export function stringOf(node: Node | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral' && !node.expressions.length) {
    return node.quasis[0].value.cooked
  }
  return typeof node?.value === 'string' ? node.value : undefined
}

/** The key of a property or a member expression, where the source spells it out. */
export function keyName(node: Node): string | undefined {
  const key: Node | undefined = node.key ?? node.property
  return node.computed ? stringOf(key) : (key?.name ?? stringOf(key))
}

/** The value under a key of an object or array literal. A later property wins. */
export function memberOf(literal: Node, key: string): Node | undefined {
  const properties: Node[] | undefined = literal.properties
  return (
    literal.elements?.[Number(key)] ?? properties?.findLast((each) => keyName(each) === key)?.value
  )
}
