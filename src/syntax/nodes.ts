/* eslint-disable @typescript-eslint/no-explicit-any -- Rollup and Rolldown give the same ESTree under different types */

/** A part of a file's text, as offsets. */
export interface Span {
  start: number
  end: number
}

/** A node of an ESTree syntax tree. */
export interface Node extends Span {
  type: string
  [field: string]: any
}

export type Parse = (code: string) => Node

/** The bundler's own parser, from the `this` of a plugin hook. */
export function parserOf(context: { parse(code: string): unknown }): Parse {
  return (code) => context.parse(code) as Node
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = []
  for (const key in node) {
    const value = node[key]
    if (typeof value?.type === 'string') children.push(value)
    else if (Array.isArray(value))
      for (const item of value) if (typeof item?.type === 'string') children.push(item)
  }
  return children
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

export function spanOf({ start, end }: Span): Span {
  return { start, end }
}

/** Brackets and TypeScript's casts, which leave the value inside them as it is. */
export function isWrapper({ type }: Node): boolean {
  return /^((TS(As|Satisfies|NonNull)|Parenthesized)Expression|TSTypeAssertion)$/.test(type)
}

export function unwrapped(node: Node): Node {
  return isWrapper(node) ? unwrapped(node.expression) : node
}

/** `get` for both `get()` and `client.get()`. */
export function calleeName({ callee }: Node): string {
  return (callee.type === 'Identifier' ? callee.name : keyName(callee)) ?? ''
}

/** The variables that a name or a destructuring pattern declares. */
export function boundNames(pattern: Node | null): Node[] {
  if (!pattern || pattern.type === 'Identifier') return pattern ? [pattern] : []
  const { properties, elements, left, value, argument, parameter } = pattern
  const parts: Node[] = properties ?? elements ?? [left ?? value ?? argument ?? parameter]
  return parts.flatMap(boundNames)
}
