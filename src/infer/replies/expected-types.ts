import { keyOf } from '../compiler/nodes.js'
import * as ts from '../compiler/typescript.js'
import { resolvedBy } from '../types/collections.js'
import { formsOf } from '../types/forms.js'
import type { TypeReader } from '../types/reader.js'
import { destinationOf, type Destination } from './destinations.js'

export type ApiFunction =
  ts.FunctionDeclaration | ts.FunctionExpression | ts.ArrowFunction | ts.MethodDeclaration

/** What a place's value must be, once it is awaited. */
export interface Expected {
  types: ts.Type[]
  /** The annotation that says so, for its name and for the tags of its aliases. */
  written?: ts.TypeNode
  /** Whether `||` or `??` follows, so that the app expects an empty value too. */
  hasFallback?: boolean
  /** The types are those of what a ref holds: the value itself, or its member under this key. */
  ref?: { key?: string }
}

/** For a call with a type argument. */
export function expectedOfRequest(
  reader: TypeReader,
  call: ts.CallExpression,
  { isTypedByRoute = false },
): Expected | undefined {
  const own = awaitedTypes(reader, reader.checker.getTypeAtLocation(call))
  const isReply = own && (isTypedByRoute || typesOnlyTheResult(reader, call))
  if (!isReply) return undefined
  if (call.typeArguments) return { types: own, written: call.typeArguments[0] }
  // The type is that of a route's handler. It says nothing of a body that is not read as JSON.
  if (asksForOtherFormat(call)) return { types: [reader.anyType] }
  // A handler's `null` is sent as no content, and arrives as `undefined`.
  return {
    types: own,
    hasFallback: formsOf(reader, own).some(({ type }) => reader.isNullish(type)),
  }
}

function asksForOtherFormat({ arguments: [, options] }: ts.CallExpression): boolean {
  const members = options && ts.isObjectLiteralExpression(options) ? options.properties : []
  return members.some((each) => keyOf(each) === 'responseType' && !/json\W$/.test(each.getText()))
}

/** For `res.json()` and `JSON.parse()`. */
export function expectedOfJson(reader: TypeReader, call: ts.CallExpression): Expected | undefined {
  const destination = destinationOf(call)
  const receiver = (call.expression as ts.PropertyAccessExpression).expression
  // `ky.get<User>(url).json()` has its type from the call before it.
  if (!destination && !(ts.isCallExpression(receiver) && receiver.typeArguments)) return undefined
  const own = awaitedTypes(reader, reader.checker.getTypeAtLocation(call))
  const isTyped = own && saysSomething(reader, own)
  const expected = isTyped ? { types: own } : destination && typeAt(reader, destination)
  return expected && { ...expected, hasFallback: destination?.hasFallback }
}

function saysSomething(reader: TypeReader, types: ts.Type[]): boolean {
  return !formsOf(reader, types).some(({ is }) => is === 'unchecked')
}

/** What awaiting a value of the type gives. Nothing, if it is never a promise. */
export function awaitedTypes(reader: TypeReader, type: ts.Type): ts.Type[] | undefined {
  const forms = formsOf(reader, [type])
  if (!forms.some(({ is }) => is === 'promise')) return undefined
  return forms.map((form) =>
    form.is === 'promise' ? (resolvedBy(reader, form.type) ?? reader.anyType) : form.type,
  )
}

export function insidePromise(node: ts.TypeNode | undefined): ts.TypeNode | undefined {
  const isPromise = node && ts.isTypeReferenceNode(node) && node.typeName.getText() === 'Promise'
  return isPromise ? node.typeArguments?.[0] : node
}

export function expectedOfFunction(reader: TypeReader, node: ApiFunction): Expected | undefined {
  const result = reader.checker.getSignatureFromDeclaration(node).getReturnType()
  const types = awaitedTypes(reader, result)
  if (node.type || (types && saysSomething(reader, types)))
    return types && { types, written: insidePromise(node.type) }

  // In `const api: ShipApi = { list: () => http.get(url) }`, only the interface has the type.
  const [signature, overload] = declaredTypeOf(reader, node)?.getCallSignatures() ?? []
  const promised = signature && !overload && awaitedTypes(reader, signature.getReturnType())
  return promised ? { types: promised } : undefined
}

function declaredTypeOf({ checker }: TypeReader, node: ApiFunction): ts.Type | undefined {
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node))
    return checker.getContextualType(node)
  const name = keyOf(node)
  if (!name || !ts.isObjectLiteralExpression(node.parent)) return undefined
  const owner = checker.getContextualType(node.parent)
  return owner && checker.getTypeOfPropertyOfType(owner, name)
}

/**
 * Whether a given type argument is one that no parameter uses. The compiler can check such a type
 * against nothing, so it is the caller's claim about what comes back.
 */
function typesOnlyTheResult(reader: TypeReader, call: ts.CallExpression): boolean {
  const node = reader.checker.getResolvedSignature(call).declaration?.resolve() as
    ts.Node | undefined
  if (!node || !ts.isFunctionLike(node)) return false
  const used = new Set<string>()
  function collect(part: ts.Node): void {
    if (ts.isTypeReferenceNode(part)) used.add(part.typeName.getText())
    part.forEachChild(collect)
  }
  for (const parameter of node.parameters) collect(parameter)
  const given = [...(node.typeParameters ?? [])].slice(0, call.typeArguments?.length)
  return given.filter(ts.isTypeParameterDeclaration).some(({ name }) => !used.has(name.text))
}

function typeAt(reader: TypeReader, { node, typedBy }: Destination): Expected | undefined {
  const { checker } = reader
  const { parent } = node
  // Since `any` fits every overload, the one that the compiler picks says nothing.
  if (typedBy === 'context' && ts.isCallExpression(parent)) {
    const signatures = checker.getTypeAtLocation(parent.expression).getCallSignatures()
    const isOwn = signatures.length === 1 && reader.isOwnSignature(signatures[0])
    if (!isOwn) return undefined
  }
  const type =
    typedBy === 'itself'
      ? checker.getTypeAtLocation(node)
      : checker.getContextualType(node as ts.Expression)
  if (!type) return undefined
  const annotated = (typedBy === 'itself' ? node : parent) as { type?: ts.TypeNode }
  return { types: awaitedTypes(reader, type) ?? [type], written: insidePromise(annotated.type) }
}
