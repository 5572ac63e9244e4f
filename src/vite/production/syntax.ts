/* eslint-disable @typescript-eslint/no-explicit-any -- Vite 7 and 8 give the same ESTree under different types */

export interface Node {
  type: string
  start: number
  end: number
  [field: string]: any
}

export type Parse = (code: string) => Node

export function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((child): child is Node => typeof child?.type === 'string')
}

export function isFunction({ type }: Node): boolean {
  return /^(Function(Declaration|Expression)|ArrowFunctionExpression)$/.test(type)
}

export function stringOf(node: Node | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral' && !node.expressions.length)
    return node.quasis[0].value.cooked
  return typeof node?.value === 'string' ? node.value : undefined
}

/** The key of a property or a member expression, where the source spells it out. */
export function keyName(node: Node): string | undefined {
  const key: Node | undefined = node.key ?? node.property
  return node.computed ? stringOf(key) : (key?.name ?? stringOf(key))
}

export function findNode(root: Node, matches: (node: Node) => boolean): Node | undefined {
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (matches(node)) return node
    for (const child of childrenOf(node)) pending.push(child)
  }
  return undefined
}
