// Without `strictNullChecks` the compiler drops `undefined` from every union, so only the source
// tells `phone: string`, which a reply must have, from `phone: string | undefined`.
import * as ts from '../compiler/typescript.js'
import type { TypeReader } from './reader.js'

/** Whether a property of an interface or a type literal is written without `undefined`. */
export function isWrittenAsPresent(reader: TypeReader, declaration: ts.Node | undefined): boolean {
  if (!declaration || !ts.isPropertySignatureDeclaration(declaration)) return false
  return Boolean(declaration.type && !mayBeUndefined(reader, declaration.type, new Set()))
}

/** True also where the source does not show it, as for a conditional type or a package's alias. */
function mayBeUndefined(reader: TypeReader, node: ts.TypeNode, followed: Set<ts.Symbol>): boolean {
  const mayBe = (part: ts.TypeNode): boolean => mayBeUndefined(reader, part, followed)
  if (ts.isUnionTypeNode(node)) return node.types.some(mayBe)
  if (ts.isParenthesizedTypeNode(node)) return mayBe(node.type)
  if (ts.isConditionalTypeNode(node) || ts.isIndexedAccessTypeNode(node)) return true
  if (!ts.isTypeReferenceNode(node)) return node.kind === ts.SyntaxKind.UndefinedKeyword

  const symbol = reader.symbolAt(node.typeName)
  if (!symbol || !(symbol.flags & ts.SymbolFlags.TypeAlias) || followed.has(symbol)) return false
  followed.add(symbol)
  if (node.typeArguments?.some(mayBe)) return true
  const alias = reader.declarationOf(symbol)
  if (alias && ts.isTypeAliasDeclaration(alias)) return mayBe(alias.type)
  return !reader.isBuiltIn(symbol)
}
