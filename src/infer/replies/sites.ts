import { createHash } from 'node:crypto'
import { posix } from 'node:path'
import * as ts from '../compiler/typescript.js'
import { diskName } from '../files.js'
import { calleeName, keyOf } from '../stores/calls.js'
import { destinationOf, isAwaited, type Destination } from './destinations.js'

/**
 * A place in the code where data may enter the app. Sites are found by syntax alone, so that code
 * can be served before its types are known. The checker then says which of them have a type.
 */
export type ReplySite = {
  /** Unique in its file, and the same after an edit elsewhere in it. */
  id: string
  /** The function's name, or that of the function around the call. */
  name: string
} & (
  | { is: 'function'; node: ApiFunction; results: ts.Expression[] }
  | { is: 'request'; node: ts.CallExpression; within?: ReplySite }
  | { is: 'json'; node: ts.CallExpression; within?: ReplySite; destination?: Destination }
)

export type ApiFunction = (
  ts.FunctionDeclaration | ts.FunctionExpression | ts.ArrowFunction | ts.MethodDeclaration
) & { body: ts.Node }

/**
 * Well-known generic functions that give no reply. Vue's macros must stay as they are written, and
 * the others would only bring most of an app's components into the program.
 */
const NO_REQUEST =
  /^(define[A-Z]\w*|withDefaults|(shallow|custom|to|useTemplate)?Refs?|ref|(shallowR|r)eactive|computed|inject|provide|watch|markRaw|h|glob|querySelector(All)?|closest|reduce|map|filter|then|catch|resolve|reject|all|use(State|Route|Attrs|Slots|I18n))$/

export function findReplySites(
  file: ts.SourceFile,
  { isApiModule }: { isApiModule: boolean },
): ReplySite[] {
  const sites: ReplySite[] = []
  const ids = new Set<string>()

  /** The text is part of it, so that code from before an edit never gets another site's type. */
  function idFor(name: string, text: string): string {
    const base = `${name}:${createHash('sha256').update(text).digest('hex').slice(0, 4)}`
    let id = base
    for (let n = 2; ids.has(id); n++) id = `${base}.${n}`
    ids.add(id)
    return id
  }

  function visit(node: ts.Node, name: string, within?: ReplySite): void {
    if (hasBody(node)) {
      const own = functionName(node)
      const isApi = own !== undefined && isApiModule && !node.asteriskToken
      const results = isApi ? resultsOf(node) : []
      let site = own === undefined ? within : undefined
      if (own !== undefined && !results.every((result) => isParameterOf(node, result))) {
        site = { is: 'function', id: idFor(own, ''), name: own, node, results }
        sites.push(site)
      }
      visit(node.body, own ?? name, site)
      return
    }
    if (ts.isCallExpression(node) && canWrap(node)) {
      const destination = parsesJson(node) ? destinationOf(node) : undefined
      const text = node.expression.getText().slice(-40) + (node.typeArguments?.[0]?.getText() ?? '')
      if (isGenericCall(node) || isTypedByRoute(node))
        sites.push({ is: 'request', id: idFor(name, text), name, node, within })
      else if (destination || readsBody(node))
        sites.push({ is: 'json', id: idFor(name, text), name, node, within, destination })
    }
    node.forEachChild((child) => visit(child, name, within))
  }

  visit(file, posix.basename(diskName(file.fileName)).replace(/\..*/, ''))
  return sites
}

function hasBody(node: ts.Node): node is ApiFunction {
  const isFunction =
    ts.isFunctionDeclaration(node) ||
    ts.isFunctionExpression(node) ||
    ts.isArrowFunction(node) ||
    ts.isMethodDeclaration(node)
  return isFunction && Boolean(node.body)
}

/** Nothing for a callback. */
function functionName(node: ApiFunction): string | undefined {
  let { parent } = node
  while (
    ts.isParenthesizedExpression(parent) ||
    ts.isAsExpression(parent) ||
    ts.isSatisfiesExpression(parent)
  )
    parent = parent.parent
  const isHeld =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isPropertyDeclaration(parent)
  const name = (isHeld ? keyOf(parent) : undefined) ?? keyOf(node)
  const isDefaultExport = ts.isExportAssignment(parent) || ts.isFunctionDeclaration(node)
  return name ?? (isDefaultExport ? 'default' : undefined)
}

/** The expressions that the function itself returns. */
function resultsOf({ body }: ApiFunction): ts.Expression[] {
  if (!ts.isBlock(body)) return [body as ts.Expression]
  const results: ts.Expression[] = []
  function visit(node: ts.Node): void {
    if (ts.isReturnStatement(node) && node.expression) results.push(node.expression)
    else if (!ts.isFunctionLike(node)) node.forEachChild(visit)
  }
  visit(body)
  return results
}

/** A function that only hands back what it was given, as an interceptor does, brings nothing in. */
function isParameterOf({ parameters }: ApiFunction, result: ts.Expression): boolean {
  return ts.isIdentifier(result) && parameters.some(({ name }) => name.getText() === result.text)
}

function canWrap(call: ts.CallExpression): boolean {
  const { parent } = call
  // A wrapper in the middle of `a?.b().c` would end the chain there.
  const isInChain = ts.isOptionalChain(call) && ts.isOptionalChain(parent)
  const isUnused = ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)
  return !isInChain && !isUnused && !ts.isDecorator(parent)
}

function isGenericCall(call: ts.CallExpression): boolean {
  return Boolean(call.typeArguments?.length) && !NO_REQUEST.test(calleeName(call))
}

/** Nuxt's clients need no type argument: they take the reply's type from the app's server route. */
export function isTypedByRoute({ expression }: ts.CallExpression): boolean {
  return ts.isIdentifier(expression) && /^(\$fetch|use(Lazy)?Fetch)$/.test(expression.text)
}

function isJsonMethod(call: ts.CallExpression): boolean {
  const isMethod = ts.isPropertyAccessExpression(call.expression)
  return isMethod && calleeName(call) === 'json' && call.arguments.length === 0
}

function parsesJson(call: ts.CallExpression): boolean {
  if (call.expression.getText() !== 'JSON.parse') return isJsonMethod(call)
  // A copy of the app's own data brings nothing in.
  return !call.arguments[0]?.getText().startsWith('JSON.stringify(')
}

/** `ky.get<User>(url).json()` has its type from the call before it. */
function readsBody(call: ts.CallExpression): boolean {
  if (!isJsonMethod(call)) return false
  const receiver = (call.expression as ts.PropertyAccessExpression).expression
  return ts.isCallExpression(receiver) && isGenericCall(receiver)
}

/** What to wrap for a call. Around an `await`, the check needs no promise of its own. */
export function checkedExpression(call: ts.CallExpression): ts.Node {
  return isAwaited(call) ? call.parent : call
}
