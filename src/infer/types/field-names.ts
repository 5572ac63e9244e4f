// Names the properties that a source file declares. A name comes from the syntax alone, so it is the
// same however the property is reached: through `Pick`, a subtype or an instance of a generic type.
import { fieldNamer } from '../../schema/field-names.js'
import * as ts from '../compiler/typescript.js'

const namesBySource = new WeakMap<ts.SourceFile, Map<number, string>>()

function ownName(node: ts.Node): string | undefined {
  const { name } = node as { name?: { text?: string } }
  return name?.text
}

/** By the position of each named declaration. */
function namesIn(source: ts.SourceFile): Map<number, string> {
  const names = new Map<number, string>()
  const nameField = fieldNamer()
  function visit(node: ts.Node, outer: string[]): void {
    const name = ts.isPropertyAccessExpression(node) ? undefined : ownName(node)
    const keys = name === undefined ? outer : [...outer, name]
    if (name !== undefined && isProperty(node)) names.set(node.pos, nameField(keys))
    node.forEachChild((child) => visit(child, keys))
  }
  visit(source, [])
  return names
}

function isProperty(node: ts.Node): boolean {
  const { PropertySignature, MethodSignature, Constructor } = ts.SyntaxKind
  return (
    [PropertySignature, MethodSignature].includes(node.kind) ||
    ts.isClassLikeDeclaration(node.parent) ||
    ts.isObjectLiteralExpression(node.parent) ||
    (ts.isParameterDeclaration(node) && node.parent.kind === Constructor)
  )
}

/** Such as `Book.shelf`, or `Book.author.name` in a nested literal. Nothing, for what is no property. */
export function fieldNameOf(declaration: ts.Node): string | undefined {
  if (!isProperty(declaration)) return undefined
  const source = declaration.getSourceFile()
  const names = namesBySource.get(source) ?? namesIn(source)
  namesBySource.set(source, names)
  return names.get(declaration.pos)
}
