import * as ts from '../compiler/typescript.js'
import { keyOf } from '../stores/calls.js'
import { resolvedBy } from '../types/collections.js'
import { formsOf } from '../types/forms.js'
import type { TypeReader } from '../types/reader.js'
import type { Destination } from './destinations.js'
import { isTypedByRoute, type ApiFunction, type ReplySite } from './sites.js'

/** What a site's value must be, once it is awaited. */
export interface Expected {
  types: ts.Type[]
  /** The annotation that says so, for its name and for the tags of its aliases. */
  written?: ts.TypeNode
}

export function expectedAt(reader: TypeReader, site: ReplySite): Expected | undefined {
  const { checker } = reader
  if (site.is === 'function') return resultOf(reader, site.node)
  const own = awaitedTypes(reader, checker.getTypeAtLocation(site.node))
  if (site.is === 'request') {
    const isReply = own && (isTypedByRoute(site.node) || typesOnlyTheResult(reader, site.node))
    return isReply ? { types: own, written: site.node.typeArguments?.[0] } : undefined
  }
  if (own && saysSomething(reader, own)) return { types: own }
  return site.destination && typeAt(reader, site.destination)
}

function saysSomething(reader: TypeReader, types: ts.Type[]): boolean {
  return !formsOf(reader, types).some(({ is }) => is === 'unchecked')
}

/** What awaiting a value of the type gives. Nothing, if it is never a promise. */
function awaitedTypes(reader: TypeReader, type: ts.Type): ts.Type[] | undefined {
  const forms = formsOf(reader, [type])
  if (!forms.some(({ is }) => is === 'promise')) return undefined
  return forms.map((form) =>
    form.is === 'promise' ? (resolvedBy(reader, form.type) ?? reader.anyType) : form.type,
  )
}

function insidePromise(node: ts.TypeNode | undefined): ts.TypeNode | undefined {
  const isPromise = node && ts.isTypeReferenceNode(node) && node.typeName.getText() === 'Promise'
  return isPromise ? node.typeArguments?.[0] : node
}

function resultOf(reader: TypeReader, node: ApiFunction): Expected | undefined {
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
