// Finds by their types the places where a value takes a type that nothing has verified: where `any`
// meets a declared type, and where a client says what its data is. No client is known by its name.
// What is found here is checked only if it came from outside, so a place too many raises no alarm.
import * as ts from '../compiler/typescript.js'
import { isInstalled } from '../files.js'
import { VUE_ITSELF } from '../types/check-depth.js'
import { formsOf } from '../types/forms.js'
import type { TypeReader } from '../types/reader.js'
import { bodyInEnvelope, heldBy, isEnvelope } from './envelopes.js'
import { awaitedTypes, insidePromise, type Expected } from './expected-types.js'

const MAX_DEPTH = 2

function withoutBrackets(node: ts.Node): ts.Node {
  const isBracket = ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node)
  return isBracket ? withoutBrackets(node.expression) : node
}

function isCast(node: ts.Node): node is ts.AsExpression | ts.TypeAssertion {
  return ts.isAsExpression(node) || ts.isTypeAssertion(node)
}

/** The expression whose own type says whether a place is worth a look: for a cast, what is cast. */
export function operandOf(node: ts.Node): ts.Node {
  return isCast(node) ? node.expression : node
}

export function isAwaited(node: ts.Node): boolean {
  return ts.isAwaitExpression(withoutBrackets(operandOf(node)))
}

/** `any`, `unknown`, or a promise or a list of them. */
function isUntyped(reader: TypeReader, type: ts.Type): boolean {
  if (reader.is(type, 'Any', 'Unknown')) return !type.isErrorType()
  const holdsOne =
    reader.isArray(type) || (type.isTypeReference() && type.getSymbol()?.name === 'Promise')
  const [inner] = holdsOne ? reader.typeArguments(type) : []
  return Boolean(inner && isUntyped(reader, inner))
}

/** For an expression. `type` is that of its `operandOf`. */
export function expectedOfValue(
  reader: TypeReader,
  node: ts.Node,
  type: ts.Type,
): Expected | undefined {
  const { checker } = reader
  const castTo = isCast(node) ? checker.getTypeAtLocation(node) : undefined
  if (castTo && !isUntyped(reader, castTo)) {
    // `await get(url) as Book[]` may also narrow what a client has declared.
    const isClaim = isUntyped(reader, type) || callIn(operandOf(node))
    const written = insidePromise((node as ts.AsExpression).type)
    return isClaim ? { types: awaitedTypes(reader, castTo) ?? [castTo], written } : undefined
  }
  if (isUntyped(reader, castTo ?? type)) return declaredFor(reader, node)
  const call = callIn(node)
  return call && expectedOfCall(reader, call, { type, isAwaited: ts.isAwaitExpression(node) })
}

function callIn(expression: ts.Node): ts.Node | undefined {
  const node = withoutBrackets(expression)
  if (ts.isAwaitExpression(node)) return withoutBrackets(node.expression)
  return ts.isCallExpression(node) ? node : undefined
}

/** The type that is expected where the node stands. */
function declaredFor(reader: TypeReader, node: ts.Node): Expected | undefined {
  const { checker } = reader
  const { parent } = node
  const type = checker.getContextualType(node as ts.Expression)
  if (!type || isUntyped(reader, type)) return undefined
  // Since `any` fits every overload, the one that the compiler picks says nothing.
  if (
    ts.isCallExpression(parent) &&
    checker.getTypeAtLocation(parent.expression).getCallSignatures().length > 1
  )
    return undefined
  const written = insidePromise((parent as { type?: ts.TypeNode }).type)
  return { types: awaitedTypes(reader, type) ?? [type], written }
}

/** Who has said what a call gives. */
function declarerOf(reader: TypeReader, call: ts.Node): 'app' | 'generic' | 'package' | 'platform' {
  if (!ts.isCallExpression(call) && !ts.isNewExpression(call)) return 'app'
  const signature = reader.checker.getResolvedSignature(call)
  const path = signature.declaration?.path ?? ''
  if (reader.isDefaultLibrary(path) || VUE_ITSELF.test(reader.packageAt(path) ?? ''))
    return 'platform'
  // A signature has a target where type arguments went into it: its own, or those of its class.
  if (call.typeArguments || signature.getTarget()) return 'generic'
  return isInstalled(path) ? 'package' : 'app'
}

function expectedOfCall(
  reader: TypeReader,
  call: ts.Node,
  { type, isAwaited }: { type: ts.Type; isAwaited: boolean },
): Expected | undefined {
  const parts = type.isUnionType() ? type.getTypes() : [type]
  const hasTypeArguments = ts.isCallExpression(call) && Boolean(call.typeArguments)
  if (!hasTypeArguments && !parts.some((part) => reader.is(part, 'Object', 'Intersection')))
    return undefined
  const declarer = declarerOf(reader, call)
  if (declarer === 'platform') return undefined
  const written = ts.isCallExpression(call) ? call.typeArguments?.[0] : undefined
  const promised = awaitedTypes(reader, type)
  // A generated client is the app's own code, so whatever comes later than its call may be a reply.
  if (isAwaited || promised) return inRefOrAsIs(reader, { types: promised ?? [type], written })
  if (declarer === 'app') return undefined

  const held = heldBy(reader, type, (types) => hasTypeArguments || mentionsOwn(reader, types))
  if (held) return { ...held, written }
  const isClaim = declarer === 'generic' && (hasTypeArguments || mentionsOwn(reader, [type]))
  return isClaim ? { types: [type], written } : undefined
}

function inRefOrAsIs(reader: TypeReader, expected: Expected): Expected {
  const [only, other] = expected.types
  const held = only && !other && heldBy(reader, only, (types) => mentionsOwn(reader, types))
  return held ? { ...expected, ...held } : expected
}

/** For a callback's parameter, or a name in its pattern. `use` is where the callback is handed over. */
export function expectedOfParameter(
  reader: TypeReader,
  name: ts.Node,
  { type, use }: { type: ts.Type; use: ts.Node },
): Expected | undefined {
  const parts = type.isUnionType() ? type.getTypes() : [type]
  if (!parts.some((part) => reader.is(part, 'Object', 'Intersection'))) return undefined
  const parameter = ts.findAncestor(name, ts.isParameterDeclaration)
  const expected = { types: [type], written: parameter?.name === name ? parameter.type : undefined }
  // No compiler can know what a `MessageEvent<Book>` brings.
  if (reader.isBuiltIn(type.getSymbol()) && isEnvelope(reader, type)) return expected
  if (!mentionsOwn(reader, bodyInEnvelope(reader, [type], { anyClient: true })?.types ?? [type]))
    return undefined

  if (parameter?.type) {
    const asked = ts.isMethodDeclaration(use)
      ? undefined
      : reader.checker.getContextualType(use as ts.Expression)
    const [given] = asked?.getNonNullableType().getCallSignatures()[0]?.getParameters() ?? []
    if (!given || isUntyped(reader, reader.typeOf(given))) return expected
  }
  const call = ts.findAncestor(
    use.parent,
    (node) => ts.isCallExpression(node) || ts.isNewExpression(node) || ts.isBlock(node),
  )
  const declarer = call && declarerOf(reader, call)
  return declarer === 'generic' || declarer === 'package' ? expected : undefined
}

/** Whether the app has declared the type, its items or some of its properties. */
function mentionsOwn(reader: TypeReader, types: readonly ts.Type[], depth = 0): boolean {
  return formsOf(reader, types).some((form) => {
    if (depth > MAX_DEPTH) return false
    if ('base' in form) return mentionsOwn(reader, reader.typeArguments(form.base), depth + 1)
    if (form.is !== 'object' && form.is !== 'fields') return false
    const { type } = form
    const inside = [
      ...type.getIndexInfos().map(({ valueType }) => valueType),
      ...reader.typeArguments(type),
    ]
    return (
      reader.propertiesOf(type).some((property) => reader.isOwn(property)) ||
      mentionsOwn(reader, inside, depth + 1)
    )
  })
}
