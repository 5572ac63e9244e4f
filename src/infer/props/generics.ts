// The compiler is told that the `T` of `<script setup generic="T extends Book">` is `Book`. That is true
// enough of `T[]`, since whatever fits `T` fits `Book`. But `keyof T` may have keys that `Book` lacks.
import * as ts from '../compiler/typescript.js'
import type { TypeReader } from '../types/reader.js'

/** Whatever fits one of these made of `T` also fits the same made of its constraint. */
const KEEPS_FIT = /^(Array|ReadonlyArray|Set|ReadonlySet|Map|ReadonlyMap|Partial|Readonly|Promise)$/
const { SyntaxKind } = ts
const PLAIN_KINDS = [
  SyntaxKind.ArrayType,
  SyntaxKind.TupleType,
  SyntaxKind.NamedTupleMember,
  SyntaxKind.UnionType,
  SyntaxKind.IntersectionType,
  SyntaxKind.ParenthesizedType,
  SyntaxKind.TypeLiteral,
  SyntaxKind.PropertySignature,
  SyntaxKind.IndexSignature,
  SyntaxKind.InterfaceDeclaration,
  SyntaxKind.TypeAliasDeclaration,
  SyntaxKind.HeritageClause,
]
/** A function is only checked to be one. */
const FUNCTION_KINDS = [SyntaxKind.FunctionType, SyntaxKind.MethodSignature]

/**
 * Whether a written type is computed from a type parameter, so that a check could refuse a good value.
 * @param isStandIn Tells the aliases that stand in for the component's type parameters.
 */
export function isComputedFromParameter(
  reader: TypeReader,
  written: ts.Node,
  isStandIn: (declaration: ts.Node) => boolean,
): boolean {
  const seen = [new Set<ts.Node>(), new Set<ts.Node>()] as const
  const source = written.getSourceFile()

  function search(node: ts.Node, isInComputed: boolean): boolean {
    const known = seen[isInComputed ? 1 : 0]
    if (known.has(node) || (!isInComputed && FUNCTION_KINDS.includes(node.kind))) return false
    known.add(node)
    const inChildren = (isComputed: boolean): boolean =>
      Boolean(node.forEachChild((child) => search(child, isInComputed || isComputed) || undefined))
    const { typeName, expression, typeArguments } = node as Partial<
      ts.TypeReferenceNode & ts.ExpressionWithTypeArguments
    >
    const name = ts.isExpressionWithTypeArguments(node) ? expression : typeName
    if (!name) {
      const isReadonly = ts.isTypeOperatorNode(node) && node.operator === SyntaxKind.ReadonlyKeyword
      return inChildren(!isReadonly && !PLAIN_KINDS.includes(node.kind))
    }

    const symbol = reader.symbolAt(name)
    if (symbol && symbol.flags & ts.SymbolFlags.TypeParameter) return isInComputed
    const declaration = reader.declarationOf(symbol)
    if (!declaration) return inChildren(!KEEPS_FIT.test(symbol?.name ?? ''))
    if (isInComputed && isStandIn(declaration)) return true
    if (typeArguments) return inChildren(search(declaration, false))
    // A type of another file knows nothing of the component's parameters.
    return declaration.getSourceFile() === source && search(declaration, isInComputed)
  }
  return search(written, false)
}
