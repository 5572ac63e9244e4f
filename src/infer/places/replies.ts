import { createHash } from 'node:crypto'
import {
  calleeName,
  childrenOf,
  isFunction,
  isWrapper,
  keyName,
  spanOf,
  type Node,
  type Span,
} from '../../syntax/nodes.js'

/** An expression that a tap goes around. */
export interface Tapped extends Span {
  /** It begins a statement, so a tap's opening bracket could continue the line before it. */
  startsStatement?: boolean
  /** It has a comma operator, which must not part the tap's arguments. */
  needsBrackets?: boolean
}

/** A function's body. In a block, `entry` lies after any directive such as `'use server'`. */
export interface Body extends Span {
  entry?: number
}

/** A place where data may enter the app. */
export type ReplyPlace = {
  /** Unique in its file, and the same after an edit elsewhere in it. */
  name: string
  /** The name of the function, or of the one around the place. */
  subject: string
} & (
  | { is: 'function'; body: Body; results: Tapped[] }
  | {
      /** A call with a type argument, or one that parses JSON. */
      is: 'request' | 'json'
      call: Span
      /** The call, or the `await` around it, where the check needs no promise. */
      value: Tapped
      /** The name of the place of the API function that it stands in. */
      within?: string
      /** For `res.json()`, the name `res`. */
      response?: string
      /** Nuxt's clients need no type argument: they take the type from the app's server route. */
      isTypedByRoute?: boolean
    }
)

interface Search {
  text: string
  /** The subject of what stands in no function. */
  fileName: string
  isApiModule: boolean
}

/** Where the search stands. */
interface Scope {
  subject: string
  within?: string
}

/**
 * Well-known generic functions that give no reply. Vue's macros must stay as they are written, and
 * the others would only bring most of an app's components into the program.
 */
const NO_REQUEST =
  /^(define[A-Z]\w*|withDefaults|(shallow|custom|to|useTemplate)?Refs?|ref|(shallowR|r)eactive|computed|inject|provide|watch|markRaw|h|glob|querySelector(All)?|closest|reduce|map|filter|then|catch|resolve|reject|all|use(State|Route|Attrs|Slots|I18n))$/

export function findReplyPlaces(program: Node, search: Search): ReplyPlace[] {
  const places: ReplyPlace[] = []
  const names = new Set<string>()
  /** The nodes around the present one, outermost first. */
  const around: Node[] = []
  const textOf = (node?: Span): string => (node ? search.text.slice(node.start, node.end) : '')

  /** The text is part of it, so that code from before an edit never gets another place's type. */
  function nameFor(subject: string, text: string): string {
    const base = `${subject}:${createHash('sha256').update(text).digest('hex').slice(0, 4)}`
    let name = base
    for (let n = 2; names.has(name); n++) name = `${base}.${n}`
    names.add(name)
    return name
  }

  function enterFunction(node: Node, scope: Scope): Scope {
    const subject = functionName(node, around)
    if (subject === undefined) return scope
    const results = search.isApiModule && !node.generator ? resultsOf(node) : []
    if (results.every((result) => isParameterOf(node, result))) return { subject }
    const name = nameFor(subject, '')
    const tapped = results.map((result) => ({
      ...spanOf(result),
      needsBrackets: result.type === 'SequenceExpression',
    }))
    places.push({ is: 'function', name, subject, body: bodyOf(node), results: tapped })
    return { subject, within: name }
  }

  function lookAtCall(call: Node, { subject, within }: Scope): void {
    const { callee, typeArguments } = call
    const isTypedByRoute = /^(\$fetch|use(Lazy)?Fetch)$/.test(callee.name ?? '')
    const isRequest = isTypedByRoute || (typeArguments && !NO_REQUEST.test(calleeName(call)))
    if (!isRequest && !parsesJson(call, textOf)) return
    const parent = around.at(-1) as Node
    const value = parent.type === 'AwaitExpression' ? parent : call
    places.push({
      is: isRequest ? 'request' : 'json',
      name: nameFor(subject, textOf(callee).slice(-40) + textOf(typeArguments?.params[0])),
      subject,
      call: spanOf(call),
      value: { ...spanOf(value), startsStatement: startsStatement(value, around) },
      within,
      response: calleeName(call) === 'json' ? callee.object?.name : undefined,
      isTypedByRoute,
    })
  }

  function visit(node: Node, scope: Scope): void {
    if (node.type === 'CallExpression' && canWrap(node, around)) lookAtCall(node, scope)
    const inner = isFunction(node) ? enterFunction(node, scope) : scope
    around.push(node)
    for (const child of isFunction(node) ? [node.body] : childrenOf(node)) visit(child, inner)
    around.pop()
  }

  visit(program, { subject: search.fileName })
  return places
}

/** Nothing for a callback, a constructor or an accessor. */
function functionName(node: Node, around: Node[]): string | undefined {
  const holder = around.findLast((outer) => !isWrapper(outer)) as Node
  if (/^(constructor|get|set)$/.test(holder.kind)) return undefined
  const isMember = /^(Property|(Property|Method)Definition)$/.test(holder.type)
  const held = holder.type === 'VariableDeclarator' ? holder.id.name : isMember && keyName(holder)
  const isDefaultExport = holder.type === 'ExportDefaultDeclaration'
  return held || node.id?.name || (isDefaultExport ? 'default' : undefined)
}

function bodyOf({ body }: Node): Body {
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

function canWrap(call: Node, around: Node[]): boolean {
  const parent = around.at(-1) as Node
  const isUnused = parent.type === 'ExpressionStatement' || parent.operator === 'void'
  return !isUnused && parent.type !== 'Decorator' && !isInsideChain(call, around)
}

/** A tap in the middle of `a?.b().c` would end the chain there. */
function isInsideChain(node: Node, around: Node[]): boolean {
  const inner = (link: Node): Node | undefined =>
    link.type === 'TSNonNullExpression' ? link.expression : (link.object ?? link.callee)
  if (inner(around.at(-1) as Node) !== node) return false
  for (let link: Node | undefined = node; link; link = inner(link)) if (link.optional) return true
  return false
}

function startsStatement({ start }: Span, around: Node[]): boolean {
  const index = around.findLastIndex(({ type }) => type === 'ExpressionStatement')
  const holder = around[index - 1]
  // The body of an `if` or a loop has no statement before it, and a semicolon would replace it.
  return around[index]?.start === start && Array.isArray(holder?.body ?? holder?.consequent)
}

function parsesJson(call: Node, textOf: (node?: Span) => string): boolean {
  const { callee, arguments: args } = call
  if (textOf(callee) !== 'JSON.parse') return keyName(callee) === 'json' && args.length === 0
  // A copy of the app's own data brings nothing in.
  return !textOf(args[0]).startsWith('JSON.stringify(')
}
