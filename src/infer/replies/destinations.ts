import { calleeName } from '../compiler/nodes.js'
import * as ts from '../compiler/typescript.js'

/** Where parsed JSON, which the compiler types as `any`, gets the type that the app expects. */
export interface Destination {
  /** The node to ask the checker about. */
  node: ts.Node
  /** Whether the node has that type itself, or stands where that type is expected. */
  typedBy: 'itself' | 'context'
  /** Whether `||` or `??` follows, so that the app expects an empty value too. */
  hasFallback: boolean
}

function isCast(node: ts.Node): boolean {
  return ts.isAsExpression(node) || ts.isTypeAssertion(node)
}

/** The `promise.then(…)` whose callback returns this node. */
function thenReturning(node: ts.Node): ts.CallExpression | undefined {
  const callback = functionReturning(node)
  const call = callback?.parent
  const isThen = call && ts.isCallExpression(call) && calleeName(call) === 'then'
  return isThen && call.arguments[0] === callback ? call : undefined
}

function functionReturning(node: ts.Node): ts.Node | undefined {
  const { parent } = node
  if (ts.isArrowFunction(parent)) return parent.body === node ? parent : undefined
  return ts.isReturnStatement(parent) ? ts.findAncestor(parent, ts.isFunctionLike) : undefined
}

/** In `promise.then((ships: Ship[]) => …)`, the parameter. */
function nextParameter(promise: ts.Node): ts.ParameterDeclaration | undefined {
  const call = promise.parent.parent
  if (!ts.isPropertyAccessExpression(promise.parent) || !ts.isCallExpression(call)) return undefined
  const [callback] = call.arguments
  const isThen = calleeName(call) === 'then' && callback && ts.isFunctionLikeDeclaration(callback)
  return isThen && callback.parameters[0]?.type ? callback.parameters[0] : undefined
}

/** Follows a value outwards for as long as it stays the same value. Nothing, if no type awaits it. */
export function destinationOf(call: ts.CallExpression): Destination | undefined {
  const { BarBarToken, QuestionQuestionToken, EqualsToken } = ts.SyntaxKind
  let node: ts.Node = call
  let cast: ts.Node | undefined
  let hasFallback = false
  for (;;) {
    const { parent } = node
    const operator = ts.isBinaryExpression(parent) ? parent.operatorToken.kind : undefined
    const isFallback = operator === BarBarToken || operator === QuestionQuestionToken
    const passesOn =
      isFallback ||
      isCast(parent) ||
      ts.isParenthesizedExpression(parent) ||
      ts.isAwaitExpression(parent) ||
      ts.isNonNullExpression(parent) ||
      (ts.isConditionalExpression(parent) && parent.condition !== node)
    const next = passesOn ? parent : thenReturning(node)
    if (!next) break
    if (isCast(next)) cast = next
    hasFallback ||= isFallback
    node = next
  }

  const typed = cast ?? nextParameter(node)
  if (typed) return { node: typed, typedBy: 'itself', hasFallback }
  const { parent } = node
  const isExpected =
    ((ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent)) && parent.type) ||
    (ts.isBinaryExpression(parent) &&
      parent.operatorToken.kind === EqualsToken &&
      !isPattern(parent.left)) ||
    (ts.isCallExpression(parent) && parent.expression !== node) ||
    ts.isPropertyAssignment(parent) ||
    functionReturning(node)
  return isExpected ? { node, typedBy: 'context', hasFallback } : undefined
}

function isPattern(node: ts.Node): boolean {
  return ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node)
}
