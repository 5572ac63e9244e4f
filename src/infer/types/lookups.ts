import * as ts from '../compiler/typescript.js'
import type { TypeReader } from './reader.js'
import { writtenType } from './written-types.js'

export const FROM_LOOKUP = 'undefined passes, since it may come from a lookup by index'

/**
 * Finds members whose type the compiler took from a lookup, such as `() => items[0]`. Unless
 * `noUncheckedIndexedAccess` is on, that type leaves out `undefined`, which nobody has ruled out.
 */
export class Lookups {
  private readonly declarationsByName = new Map<string, ts.Node[]>()

  constructor(reader: TypeReader, file: ts.SourceFile) {
    if (reader.strict && !reader.checksIndexes) this.collect(file)
  }

  /** Follows names through the file by their spelling, which errs on the side of yes. */
  mayGiveUndefined(declaration: ts.Node | undefined): boolean {
    if (!declaration || !this.declarationsByName.size) return false
    const reached = new Set([declaration])

    const looksUp = (node: ts.Node): boolean => {
      if (ts.isElementAccessExpression(node) || ts.isArrayBindingPattern(node.parent)) return true
      if (ts.isBlock(node)) return returnsLookup(node)
      if (ts.isIdentifier(node) && isRead(node))
        for (const next of this.declarationsByName.get(node.text) ?? []) reached.add(next)
      return !writtenType(node) && Boolean(node.forEachChild(looksUp))
    }
    const returnsLookup = (node: ts.Node): boolean =>
      ts.isReturnStatement(node)
        ? looksUp(node)
        : !ts.isFunctionLike(node) && Boolean(node.forEachChild(returnsLookup))

    for (const node of reached) if (looksUp(node)) return true
    return false
  }

  private collect(node: ts.Node): void {
    const declares =
      ts.isVariableDeclaration(node) ||
      ts.isBindingElement(node) ||
      ts.isFunctionDeclaration(node) ||
      ts.isMethodDeclaration(node) ||
      ts.isPropertyAssignment(node)
    if (declares && node.name && ts.isIdentifier(node.name)) {
      const { text } = node.name
      this.declarationsByName.set(text, [...(this.declarationsByName.get(text) ?? []), node])
    }
    node.forEachChild((child) => this.collect(child))
  }
}

/** False for the name in a declaration. */
function isRead(name: ts.Identifier): boolean {
  const { parent } = name
  return (
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isPropertyAccessExpression(parent) ||
    (parent as { name?: ts.Node }).name !== name
  )
}
