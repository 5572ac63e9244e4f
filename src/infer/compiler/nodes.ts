// Questions about the compiler's syntax trees.
import type { Span } from '../../syntax/nodes.js'
import { memoize } from '../memoize.js'
import * as ts from './typescript.js'

/** The outermost node that covers just this span. It leads from a place to the compiler's own node. */
export function nodeAt(source: ts.SourceFile, { start, end }: Span): ts.Node | undefined {
  function search(node: ts.Node): ts.Node | undefined {
    if (node.pos > start || node.end < end) return undefined
    const isStatement = ts.isExpressionStatement(node) || ts.isShorthandPropertyAssignment(node)
    if (node.end === end && !isStatement && node.getStart() === start) return node
    return node.forEachChild(search)
  }
  return source.forEachChild(search)
}

/** `json` for both `json()` and `response.json()`. */
export function calleeName({ expression }: ts.CallExpression): string {
  const callee = ts.isPropertyAccessExpression(expression) ? expression.name : expression
  return ts.isIdentifier(callee) ? callee.text : ''
}

/** The name of a property in an object literal, unless it is computed or spread. */
export function keyOf(property: ts.Node): string | undefined {
  const { name } = property as { name?: ts.Node }
  return name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) ? name.text : undefined
}

/** The file's interfaces, type aliases, classes and enums of one name, in their order. */
export function typeDeclarationsNamed(source: ts.SourceFile, name: string): ts.Node[] {
  return declarationsByName(source).get(name) ?? []
}

const declarationsByName = memoize((source: ts.SourceFile) => {
  const found = new Map<string, ts.Node[]>()
  function collect(node: ts.Node): void {
    const declaresType =
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isClassDeclaration(node) ||
      ts.isEnumDeclaration(node)
    const name = declaresType ? node.name?.text : undefined
    if (name) found.set(name, [...(found.get(name) ?? []), node])
    node.forEachChild(collect)
  }
  collect(source)
  return found
})
