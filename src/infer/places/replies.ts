// Finds every place where data could enter the app. Most turn out to have no type that is worth a
// check, and their taps then do nothing.
import { createHash } from 'node:crypto'
import {
  boundNames,
  calleeName,
  childrenOf,
  isFunction,
  isWrapper,
  keyName,
  spanOf,
  unwrapped,
  walk,
  type Node,
  type Span,
} from '../../syntax/nodes.js'
import {
  findTypedNames,
  isCast,
  isInsideChain,
  isListMethod,
  isMacro,
  isOfLanguage,
  isOfVue,
  isPlainRead,
  isUnused,
  mayBeUntyped,
  mayMeetType,
  rootOf,
  toTapped,
  type Tapped,
} from './expressions.js'

/** A function's body. In a block, `entry` lies after any directive such as `'use server'`. */
export interface Body extends Span {
  entry?: number
}

/** A function of an API module. */
export interface FunctionPlace {
  is: 'function'
  body: Body
  /** Each with the name `res`, if it is `res.json()`. */
  results: (Tapped & { response?: string })[]
}

/** A call with a type argument, or one that parses JSON. */
export interface ClaimPlace {
  is: 'request' | 'json'
  call: Span
  /** The call, or the `await` around it, where the check needs no promise. */
  value: Tapped
  /** The name of the place of the API function that it stands in. */
  within?: string
  response?: string
  /** Nuxt's clients need no type argument: they take the type from the app's server route. */
  isTypedByRoute?: boolean
}

/** Any other call whose result is used, or a value that may be `any` where a type is declared. */
export interface ValuePlace {
  is: 'call' | 'value'
  value: Tapped
  /** For `reply.data.rows`, the name `reply`. It may tell where the value came from. */
  holder?: string
}

/** The first parameter of a callback, or a name in its pattern. */
export interface ParameterPlace {
  is: 'parameter'
  variable: Span & { name: string }
  body: Body
  /** Where the function is handed over: itself, or its name. */
  use: Span
}

export type ReplyPlace = (FunctionPlace | ClaimPlace | ValuePlace | ParameterPlace) & {
  /** Unique in its file, and the same after an edit elsewhere in it. */
  name: string
  /** The name of the function, or of the one around the place. */
  subject: string
}

/** These may report any bad value, and throw. The others report only what came from outside. */
export function isStrictPlace({ is }: ReplyPlace): boolean {
  return is === 'function' || is === 'request' || is === 'json'
}

interface Search {
  text: string
  /** The subject of what stands in no function. */
  fileName: string
  isApiModule: boolean
  /** False where only strict places are wanted, as in a build. */
  wantsAll: boolean
}

/** Where the search stands. */
interface Scope {
  subject: string
  within?: string
  /** In the arguments of a macro, up to the next function. */
  isInMacro?: boolean
}

export function findReplyPlaces(program: Node, search: Search): ReplyPlace[] {
  const places: ReplyPlace[] = []
  const names = new Set<string>()
  /** The nodes around the present one, outermost first. */
  const around: Node[] = []
  const typedNames = search.wantsAll ? findTypedNames(program) : new Set<string>()
  const handedOver = search.wantsAll ? findHandedOver(program) : new Map<string, Node>()
  const textOf = (node?: Span): string => (node ? search.text.slice(node.start, node.end) : '')

  /** The text is part of it, so that code from before an edit never gets another place's type. */
  function nameFor(subject: string, text: string): string {
    const base = `${subject}:${createHash('sha256').update(text).digest('hex').slice(0, 4)}`
    let name = base
    for (let n = 2; names.has(name); n++) name = `${base}.${n}`
    names.add(name)
    return name
  }

  function enterFunction(node: Node, outer: Scope): Scope {
    const own = functionName(node, around)
    const subject = own ?? outer.subject
    if (search.wantsAll) lookAtParameter(node, subject, handedOver.get(own ?? ''))
    if (own === undefined) return { subject, within: outer.within }
    const returned = search.isApiModule && !node.generator ? resultsOf(node) : []
    if (returned.every((result) => isParameterOf(node, result))) return { subject }
    const name = nameFor(subject, '')
    const results = returned.map((result) => ({
      ...toTapped(result, []),
      response: responseOf(result),
    }))
    places.push({ is: 'function', name, subject, body: bodyOf(node), results })
    return { subject, within: name }
  }

  function lookAtParameter(node: Node, subject: string, useOfName?: Node): void {
    const [first]: (Node | undefined)[] = node.params
    if (!first || first.name === 'this' || first.type === 'RestElement' || node.generator) return
    const use = useOfName ?? (isCallback(node, first, around) ? node : undefined)
    for (const { name, start } of use ? boundNames(first) : []) {
      const variable = { name, start, end: start + name.length }
      const place = { name: nameFor(subject, textOf(first) + name), subject }
      places.push({
        is: 'parameter',
        ...place,
        variable,
        body: bodyOf(node),
        use: spanOf(use as Node),
      })
    }
  }

  /** The place of a call that names its type or parses JSON. `value` is the call, or awaits it. */
  function lookAtClaim(value: Node, { subject, within }: Scope): boolean {
    const call = value.type === 'AwaitExpression' ? value.argument : value
    const parent = around.at(-1) as Node
    const isAwaited = value === call && parent.type === 'AwaitExpression'
    if (call.type !== 'CallExpression' || isAwaited || isMacro(call) || isOfVue(call)) return false
    if (
      value === call &&
      (isUnused(parent) || parent.type === 'Decorator' || isInsideChain(call, parent))
    )
      return false
    const { callee, typeArguments } = call
    const isTypedByRoute = /^(\$fetch|use(Lazy)?Fetch)$/.test(callee.name ?? '')
    const isRequest = isTypedByRoute || Boolean(typeArguments)
    if (!isRequest && !parsesJson(call, textOf)) return false
    places.push({
      is: isRequest ? 'request' : 'json',
      name: nameFor(subject, textOf(callee).slice(-40) + textOf(typeArguments?.params[0])),
      subject,
      call: spanOf(call),
      value: toTapped(value, around),
      within,
      response: responseOf(call),
      isTypedByRoute,
    })
    return true
  }

  function lookAtValue(node: Node, { subject }: Scope): void {
    const parent = around.at(-1) as Node
    // Brackets and casts get one tap, around the outermost that says something.
    if (node.type === 'ParenthesizedExpression') return
    const bare = unwrapped(node)
    const isCall = /^(Call|Await)Expression$/.test(
      (bare.type === 'ChainExpression' ? bare.expression : bare).type,
    )
    const outermost = around.findLastIndex(({ type }) => type !== 'ParenthesizedExpression')
    const user = around[outermost] as Node
    const used = around[outermost + 1] ?? node
    if (isCast(user) || (isCast(node) && !isPlainRead(node, around))) return
    const isWorthIt =
      isCast(node) ||
      mayMeetType(used, user) ||
      (node === bare && isCall && bringsResult(used, user) && !isInsideChain(node, parent))
    if (!isWorthIt || !mayBeUntyped(node, typedNames)) return
    const root = rootOf(node)
    places.push({
      is: isCall || textOf(root).startsWith('await') ? 'call' : 'value',
      name: nameFor(subject, textOf(node).slice(-60)),
      subject,
      value: toTapped(node, around),
      holder: !isCall && root !== bare && !textOf(bare).includes('(') ? root.name : undefined,
    })
  }

  function visit(node: Node, scope: Scope): void {
    const isClaim = /^(Call|Await)Expression$/.test(node.type) && lookAtClaim(node, scope)
    if (!isClaim && search.wantsAll && !scope.isInMacro && node !== program)
      lookAtValue(node, scope)
    let inner = isFunction(node) ? enterFunction(node, scope) : scope
    if (node.type === 'CallExpression' && isMacro(node)) inner = { ...scope, isInMacro: true }
    around.push(node)
    for (const child of isFunction(node) ? [node.body] : childrenOf(node))
      if (!isType(child)) visit(child, inner)
    around.pop()
  }

  visit(program, { subject: search.fileName })
  return places
}

/** A type, or a declaration of which no code is left. */
function isType(node: Node): boolean {
  const isTypeScript = node.type.startsWith('TS') && !isWrapper(node)
  return (isTypeScript && !node.type.startsWith('TSModule')) || node.declare === true
}

/** Whether the app goes on with what a call gives, and no `await` around it is the better place. */
function bringsResult(node: Node, user: Node): boolean {
  if (node.type === 'AwaitExpression' || unwrapped(node).type === 'AwaitExpression')
    return !isUnused(user)
  if (user.type === 'MemberExpression') return user.object === node && keyName(user) === 'then'
  return user.init === node || user.type === 'ArrayExpression' || user.type === 'SpreadElement'
}

/** Whether a function is an argument, a member of one, or is assigned to a member such as `onmessage`. */
function isCallback(node: Node, parameter: Node, around: Node[]): boolean {
  const parent = around.at(-1) as Node
  const isAnnotated = Boolean((parameter.left ?? parameter).typeAnnotation)
  if (parent.type === 'AssignmentExpression') return parent.left.type === 'MemberExpression'
  const call = parent.type === 'Property' ? around.at(-3) : parent
  if (!call?.arguments || call.callee === node) return false
  return (
    !isMacro(call) && !isOfVue(call) && !isOfLanguage(call) && (isAnnotated || !isListMethod(call))
  )
}

/** By name, the first place where each variable is given to a call, as a callback may be. */
function findHandedOver(program: Node): Map<string, Node> {
  const uses = new Map<string, Node>()
  for (const node of walk(program)) {
    const isHandler = node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression'
    const given: Node[] = isHandler ? [node.right] : (node.arguments ?? [])
    for (const each of given) if (each.type === 'Identifier') uses.set(each.name, each)
  }
  return uses
}

/** Nothing for a callback, a constructor or an accessor. */
export function functionName(node: Node, around: Node[]): string | undefined {
  const holder = around.findLast((outer) => !isWrapper(outer)) as Node
  if (/^(constructor|get|set)$/.test(holder.kind)) return undefined
  const isMember = /^(Property|(Property|Method)Definition)$/.test(holder.type)
  const held = holder.type === 'VariableDeclarator' ? holder.id.name : isMember && keyName(holder)
  const isDefaultExport = holder.type === 'ExportDefaultDeclaration'
  return held || node.id?.name || (isDefaultExport ? 'default' : undefined)
}

export function bodyOf({ body }: Node): Body {
  if (body.type !== 'BlockStatement') return spanOf(body)
  const first = (body.body as Node[]).find(({ directive }) => typeof directive !== 'string')
  return { ...spanOf(body), entry: first?.start ?? body.end - 1 }
}

/** The expressions that the function itself returns. */
function resultsOf({ body }: Node): Node[] {
  function returnedIn(node: Node): Node[] {
    if (node.type === 'ReturnStatement') return node.argument ? [node.argument] : []
    return isFunction(node) ? [] : childrenOf(node).flatMap(returnedIn)
  }
  return body.type === 'BlockStatement' ? returnedIn(body) : [body]
}

/** A function that only hands back what it was given, as an interceptor does, brings nothing in. */
function isParameterOf({ params }: Node, { type, name }: Node): boolean {
  return type === 'Identifier' && params.some((each: Node) => (each.left ?? each).name === name)
}

/** `res` for `await res.json()`. Its status tells whether the body is that of a failure. */
function responseOf(expression: Node): string | undefined {
  const node = unwrapped(expression)
  if (node.type === 'AwaitExpression') return responseOf(node.argument)
  return node.type === 'CallExpression' && calleeName(node) === 'json'
    ? node.callee.object?.name
    : undefined
}

function parsesJson(call: Node, textOf: (node?: Span) => string): boolean {
  const { callee, arguments: args } = call
  if (textOf(callee) !== 'JSON.parse') return keyName(callee) === 'json' && args.length === 0
  // A copy of the app's own data brings nothing in.
  return !textOf(args[0]).startsWith('JSON.stringify(')
}
