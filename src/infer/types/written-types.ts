import * as ts from '../compiler/typescript.js'
import type { TypeReader } from './reader.js'

const REF_TYPE = /^(Shallow|Computed|WritableComputed)?Ref$/
const MAKES_REF = /^(ref|shallowRef|computed|reactive|shallowReactive)$/

/** The type as it stands in a declaration: after the colon, in `[] as Item[]` or in `ref<Item[]>()`. */
export function writtenType(declaration: ts.Node): ts.TypeNode | undefined {
  const { type, initializer } = declaration as { type?: ts.TypeNode; initializer?: ts.Expression }
  if (type || !initializer) return insideRef(type)
  if (ts.isAsExpression(initializer))
    return ts.isConstTypeReference(initializer.type) ? undefined : insideRef(initializer.type)
  const makesRef =
    ts.isCallExpression(initializer) && MAKES_REF.test(initializer.expression.getText())
  return makesRef ? initializer.typeArguments?.[0] : undefined
}

function insideRef(node: ts.TypeNode | undefined): ts.TypeNode | undefined {
  const isRef = node && ts.isTypeReferenceNode(node) && REF_TYPE.test(node.typeName.getText())
  return isRef ? node.typeArguments?.[0] : node
}

/** A member's declaration. For `return { rows }` it is that of the variable, in any file of the app. */
export function declarationBehind(reader: TypeReader, member: ts.Symbol): ts.Node | undefined {
  const declaration = reader.declarationOf(member)
  if (!declaration || !ts.isShorthandPropertyAssignment(declaration)) return declaration
  const local = reader.variableOf(declaration)
  const original = local && reader.behindImport(local)
  return reader.declarationOf(original && reader.isOwn(original) ? original : local) ?? declaration
}
