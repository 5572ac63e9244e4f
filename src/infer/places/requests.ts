// Finds the functions that an API module offers to the rest of the app. Their arguments are checked.
import {
  childrenOf,
  isFunction,
  isWrapper,
  keyName,
  spanOf,
  type Node,
  type Span,
} from '../../syntax/nodes.js'
import { hashOf } from '../files.js'
import { bodyOf, functionName, type Body } from './replies.js'

export interface Variable extends Span {
  is: 'variable'
  name: string
}

/** What a function's body can see of one argument. */
export type Binding =
  | Variable
  | { is: 'pattern'; node: Span; members: [key: string, Binding][]; rest?: Variable }
  /** A pattern of an array. */
  | { is: 'hidden' }

export interface RequestPlace {
  /** Unique in its file, and the same after an edit to anything but the function's parameters. */
  name: string
  /** The name of the function. */
  subject: string
  body: Body
  parameters: Binding[]
  rest?: Variable
}

function variableOf({ name, start }: Node): Variable {
  // The node's own span has its annotation in it.
  return { is: 'variable', name, start, end: start + name.length }
}

function bindingOf(node: Node): Binding {
  if (node.type === 'AssignmentPattern') return bindingOf(node.left)
  if (node.type === 'Identifier') return variableOf(node)
  if (node.type !== 'ObjectPattern') return { is: 'hidden' }
  const properties: Node[] = node.properties
  const members = properties.flatMap((property): [string, Binding][] => {
    const key = property.type === 'Property' ? keyName(property) : undefined
    return key === undefined || key === '__proto__' ? [] : [[key, bindingOf(property.value)]]
  })
  const rest = properties.find(({ type }) => type === 'RestElement')
  return { is: 'pattern', node: spanOf(node), members, rest: rest && variableOf(rest.argument) }
}

/** Whether a name is exported, returned or put in an object where it stands. */
function letsOut(identifier: Node, around: Node[]): boolean {
  const parent = around.findLast((outer) => !isWrapper(outer)) as Node
  if (/^(ExportSpecifier|ExportDefaultDeclaration|ReturnStatement)$/.test(parent.type)) return true
  const isValue = parent.type === 'Property' && (parent.shorthand || parent.key !== identifier)
  return isValue && around.at(-2)?.type === 'ObjectExpression' && !isInOptions(around)
}

/** In an object that is given to a call, a function is a hook that some library calls. */
function isInOptions(around: Node[]): boolean {
  const user = around.findLast(
    (outer) => !isWrapper(outer) && !/^(Property|(Object|Array)Expression)$/.test(outer.type),
  )
  if (!user?.arguments) return false
  return user.callee.object?.name !== 'Object' && user.callee.name !== 'reactive'
}

/** Nothing if that depends on what is done with the function's name. */
function isOffered(around: Node[]): boolean | undefined {
  const at = around.findLastIndex((outer) => !isWrapper(outer))
  const holder = around[at] as Node
  if (holder.type === 'Property') return !isInOptions(around)
  if (holder.type.endsWith('Definition'))
    return (
      holder.key.type !== 'PrivateIdentifier' && (holder.accessibility ?? 'public') === 'public'
    )
  if (holder.arguments) return false
  const statement = holder.type === 'VariableDeclarator' ? around[at - 2] : holder
  return statement?.type.startsWith('Export') || undefined
}

export function findRequestPlaces(program: Node, text: string): RequestPlace[] {
  const found: { node: Node; subject: string; isOffered?: boolean }[] = []
  const namesLetOut = new Set<string>()
  const around: Node[] = []

  function visit(node: Node): void {
    if (node.type === 'Identifier' && letsOut(node, around)) namesLetOut.add(node.name)
    // A generator's body runs later than its call, and a type guard is there to be given bad values.
    const isGuard = node.returnType?.typeAnnotation?.type === 'TSTypePredicate'
    const subject = isFunction(node) && !node.generator && !isGuard && functionName(node, around)
    if (subject) found.push({ node, subject, isOffered: isOffered(around) })
    around.push(node)
    childrenOf(node).forEach(visit)
    around.pop()
  }
  visit(program)

  const names = new Set<string>()
  return found.flatMap(({ node, subject, isOffered = namesLetOut.has(subject) }) => {
    const written = (node.params as Node[]).filter(({ name }) => name !== 'this')
    if (!isOffered || !written.length) return []
    const base = `${subject}:${hashOf(text.slice(written[0]!.start, written.at(-1)!.end)).slice(0, 4)}`
    let name = base
    for (let n = 2; names.has(name); n++) name = `${base}.${n}`
    names.add(name)
    const rest = written.find(({ type }) => type === 'RestElement')?.argument
    return {
      name,
      subject,
      body: bodyOf(node),
      parameters: written.filter(({ type }) => type !== 'RestElement').map(bindingOf),
      rest: rest?.type === 'Identifier' ? variableOf(rest) : undefined,
    }
  })
}
