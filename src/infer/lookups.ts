import type ts from 'typescript'
import type { Reader } from './types/reader.js'
import { writtenType } from './types/tags.js'

/**
 * Finds members whose type the compiler took from a lookup, such as `() => items[0]`. Unless
 * `noUncheckedIndexedAccess` is on, that type leaves out `undefined`, which nobody has ruled out.
 */
export class Lookups {
  private readonly byName = new Map<string, ts.Node[]>()

  constructor(
    private readonly reader: Reader,
    file: ts.SourceFile,
  ) {
    const { compiler } = reader
    const visit = (node: ts.Node): void => {
      const declares =
        compiler.isVariableDeclaration(node) ||
        compiler.isBindingElement(node) ||
        compiler.isFunctionDeclaration(node) ||
        compiler.isMethodDeclaration(node) ||
        compiler.isPropertyAssignment(node)
      const name = declares && node.name && compiler.isIdentifier(node.name) && node.name.text
      if (name) this.byName.set(name, [...(this.byName.get(name) ?? []), node])
      node.forEachChild(visit)
    }
    if (reader.strict && !reader.checksIndexes) visit(file)
  }

  /** Follows names through the file by their spelling, which errs on the side of yes. */
  mayGiveUndefined(declaration: ts.Node | undefined): boolean {
    const { compiler } = this.reader
    if (!declaration || !this.byName.size) return false
    const reached = new Set([declaration])
    const looksUp = (node: ts.Node): boolean => {
      if (compiler.isElementAccessExpression(node) || compiler.isArrayBindingPattern(node.parent))
        return true
      if (compiler.isBlock(node)) return returnsLookup(node)
      const isRead =
        compiler.isIdentifier(node) &&
        (compiler.isShorthandPropertyAssignment(node.parent) ||
          compiler.isPropertyAccessExpression(node.parent) ||
          (node.parent as ts.NamedDeclaration).name !== node)
      if (isRead) for (const next of this.byName.get(node.text) ?? []) reached.add(next)
      return !writtenType(this.reader, node) && Boolean(node.forEachChild(looksUp))
    }
    const returnsLookup = (node: ts.Node): boolean =>
      compiler.isReturnStatement(node)
        ? looksUp(node)
        : !compiler.isFunctionLike(node) && Boolean(node.forEachChild(returnsLookup))
    for (const node of reached) if (looksUp(node)) return true
    return false
  }
}
