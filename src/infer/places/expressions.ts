// Which expressions a tap can go around without changing what the code does, and which are worth one.
import {
  boundNames,
  calleeName,
  isFunction,
  spanOf,
  unwrapped,
  walk,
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

/** Vue's and Nuxt's compilers look for these calls, and read their arguments as they are written. */
const MACRO = /^(define[A-Z]\w*|withDefaults|\$(ref|shallowRef|computed|customRef|toRef)?)$/
/** Vue's own functions, by the names under which they are auto-imported. They bring no data. */
const OF_VUE =
  /^((shallow|custom|to|useTemplate)Refs?|ref|(shallowR|r)eactive|computed|inject|provide|watch(Effect)?|markRaw|h|nextTick|unref|toValue|toRaw)$/
/** No parameter of these has a type of the app's. */
const LANGUAGE =
  /^(Math|console|Object|Reflect|JSON|Number|String|Boolean|parseInt|parseFloat|is(NaN|Finite)|(en|de)codeURI(Component)?|(set|clear)(Timeout|Interval)|eval|require)$/

/** `a` for `a.b().c`. */
export function rootOf(expression: Node): Node {
  const node = unwrapped(expression)
  const inner: Node | undefined =
    node.object ?? node.callee ?? (node.type === 'ChainExpression' ? node.expression : undefined)
  return inner ? rootOf(inner) : node
}

export function isMacro(call: Node): boolean {
  return MACRO.test(call.callee.name ?? '') || rootOf(call).type === 'MetaProperty'
}

export function isOfVue({ callee }: Node): boolean {
  return OF_VUE.test(callee.name ?? '')
}

export function isOfLanguage({ callee }: Node): boolean {
  return LANGUAGE.test((callee.object ?? callee).name ?? '')
}

/** Its callback is given the list's own items, which came in somewhere else. */
export function isListMethod(call: Node): boolean {
  return call.callee.type === 'MemberExpression' && calleeName(call) in Array.prototype
}

/** @param around The nodes around it, outermost first. */
export function toTapped(node: Node, around: Node[]): Tapped {
  const index = around.findLastIndex(({ type }) => type === 'ExpressionStatement')
  const holder = around[index - 1]
  // The body of an `if` or a loop has no statement before it, and a semicolon would replace it.
  const isInList = Array.isArray(holder?.body ?? holder?.consequent)
  return {
    ...spanOf(node),
    startsStatement: isInList && around[index]?.start === node.start,
    needsBrackets: node.type === 'SequenceExpression',
  }
}

export function isUnused(parent: Node): boolean {
  return parent.type === 'ExpressionStatement' || parent.operator === 'void'
}

/** A tap in the middle of `a?.b().c` would end the chain there. */
export function isInsideChain(node: Node, parent: Node): boolean {
  const inner = (link: Node): Node | undefined =>
    link.type === 'TSNonNullExpression' ? link.expression : (link.object ?? link.callee)
  if (inner(parent) !== node) return false
  for (let link: Node | undefined = node; link; link = inner(link)) if (link.optional) return true
  return false
}

export function isCast({ type, typeAnnotation }: Node): boolean {
  const isCastNode = type === 'TSAsExpression' || type === 'TSTypeAssertion'
  return isCastNode && !isUntyped(typeAnnotation) && typeAnnotation.typeName?.name !== 'const'
}

function isUntyped({ type }: Node): boolean {
  return type === 'TSAnyKeyword' || type === 'TSUnknownKeyword'
}

/** Whether a declared type may await the value: in an annotation, an assignment, an argument or a result. */
export function mayMeetType(node: Node, parent: Node): boolean {
  switch (parent.type) {
    case 'VariableDeclarator':
      return parent.init === node && Boolean(parent.id.typeAnnotation)
    case 'PropertyDefinition':
      return parent.value === node && Boolean(parent.typeAnnotation)
    case 'AssignmentExpression':
      return parent.right === node && /^(\?\?|\|\|)?=$/.test(parent.operator)
    case 'CallExpression':
    case 'NewExpression':
      return parent.callee !== node && !isOfLanguage(parent)
    default:
      return parent.type === 'ReturnStatement' || (isFunction(parent) && parent.body === node)
  }
}

/** Whether only the value counts there. It does not in `(a.b as F)()` or `(a as T) = b`. */
export function isPlainRead(node: Node, around: Node[]): boolean {
  const index = around.findLastIndex(({ type }) => type !== 'ParenthesizedExpression')
  const parent = around[index] as Node
  const outer = around[index + 1] ?? node
  if (parent.type === 'MemberExpression') return !isInsideChain(outer, parent)
  if (parent.type === 'Property') return around[index - 1]?.type === 'ObjectExpression'
  return (
    mayMeetType(outer, parent) ||
    parent.init === outer ||
    (parent.type === 'ForOfStatement' && parent.right === outer) ||
    /^(SpreadElement|(Array|Logical|Conditional|Await)Expression)$/.test(parent.type)
  )
}

/**
 * The names of variables that cannot be `any`, since each declaration of that name in the file has a
 * type or a literal. Most of what a hot loop passes around is among them, and so gets no tap.
 */
export function findTypedNames(program: Node): Set<string> {
  const typed = new Set<string>()
  const untyped = new Set<string>()
  function declare(pattern: Node, initial?: Node): void {
    const { type, name, typeAnnotation } =
      pattern.type === 'AssignmentPattern' ? pattern.left : pattern
    const annotation: Node | undefined = typeAnnotation?.typeAnnotation
    const isKnown = annotation
      ? // A name may be an alias of `any`, as `JsonValue` often is, but is far more often not.
        !isUntyped(annotation) && !isUntyped(annotation.elementType ?? annotation)
      : Boolean(initial && !mayBeUntyped(initial, typed) && initial.value !== null)
    if (type === 'Identifier' && isKnown) typed.add(name)
    else for (const each of boundNames(pattern)) untyped.add(each.name)
  }
  for (const node of walk(program)) {
    if (node.type === 'VariableDeclarator')
      declare(node.id, node.init?.type === 'Identifier' ? undefined : node.init)
    else if (isFunction(node)) for (const parameter of node.params) declare(parameter)
  }
  return new Set(['undefined', ...[...typed].filter((name) => !untyped.has(name))])
}

/** False for a literal, a function, arithmetic and the like, which have types of their own. */
export function mayBeUntyped(expression: Node, typedNames: Set<string>): boolean {
  const mayBe = (node: Node): boolean => mayBeUntyped(node, typedNames)
  const node = unwrapped(expression)
  switch (node.type) {
    case 'Identifier':
      // `value as any` has no type, whatever `value` has.
      return node !== expression || !typedNames.has(node.name)
    case 'LogicalExpression':
      return mayBe(node.left) || mayBe(node.right)
    case 'ConditionalExpression':
      return mayBe(node.consequent) || mayBe(node.alternate)
    case 'CallExpression':
      return (
        !isMacro(node) &&
        !isOfVue(node) &&
        node.callee.type !== 'Super' &&
        (!isOfLanguage(node) || calleeName(node) === 'parse')
      )
    case 'AwaitExpression':
      return node.argument.type !== 'ImportExpression'
    default:
      return /^(Member|Chain)Expression$/.test(node.type) && rootOf(node).type !== 'MetaProperty'
  }
}
