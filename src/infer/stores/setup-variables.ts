import * as ts from '../compiler/typescript.js'
import { calleeName } from './calls.js'

/** The variables that a setup function declares and does not return. */
export interface SetupVariables {
  /** Where all of them have their values. */
  returnStatement: ts.Statement
  /** Those that hold the result of a call, which may be a ref or a reactive object. */
  called: ts.Identifier[]
  /** Those declared with `let` or `var` and a plain value. Nothing can see a write to them. */
  plain: ts.Identifier[]
}

/** These give views of data that lives, and is guarded, elsewhere. */
const MAKES_VIEW = /^(computed|readonly|shallowReadonly|toRefs?|storeToRefs|inject)$/

/** The setup function of a store, if it stands in the call or at the top level of the same file. */
export function findSetupFunction(call: ts.CallExpression): ts.Node | undefined {
  const setup = call.arguments[1]
  if (!setup || !ts.isIdentifier(setup)) return setup
  for (const statement of call.getSourceFile().statements) {
    if (ts.isFunctionDeclaration(statement) && statement.name?.text === setup.text) return statement
    if (!ts.isVariableStatement(statement)) continue
    for (const { name, initializer } of statement.declarationList.declarations)
      if (ts.isIdentifier(name) && name.text === setup.text) return initializer
  }
  return undefined
}

export function findSetupVariables(setup: ts.Node | undefined): SetupVariables | undefined {
  const body = setup && ts.isFunctionLikeDeclaration(setup) ? setup.body : undefined
  if (!body || !ts.isBlock(body)) return undefined
  const statements = [...body.statements]
  const returnStatement = statements.find(ts.isReturnStatement)
  if (!returnStatement?.expression) return undefined

  const returned = new Set(returnedNames(returnStatement.expression))
  const variables: SetupVariables = { returnStatement, called: [], plain: [] }
  for (const statement of statements.slice(0, statements.indexOf(returnStatement))) {
    if (!ts.isVariableStatement(statement)) continue
    const { declarations, flags } = statement.declarationList
    for (const { name, initializer } of declarations) {
      const value = initializer && withoutCasts(initializer)
      const names = boundNames(name).filter(({ text }) => !returned.has(text))
      if (value && ts.isCallExpression(value)) {
        if (!MAKES_VIEW.test(calleeName(value))) variables.called.push(...names)
      } else if (!(flags & ts.NodeFlags.Const)) variables.plain.push(...names)
    }
  }
  return variables
}

function withoutCasts(node: ts.Node): ts.Node {
  const isWrapper =
    ts.isAsExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isParenthesizedExpression(node)
  return isWrapper ? withoutCasts(node.expression) : node
}

function boundNames(name: ts.Node | undefined): ts.Identifier[] {
  if (name && ts.isIdentifier(name)) return [name]
  if (!name || !ts.isBindingPattern(name)) return []
  return [...name.elements].flatMap((element) => boundNames((element as ts.BindingElement).name))
}

/** The variables whose data becomes state: `rows`, `list: rows`, `...table` or `...toRefs(form)`. */
function returnedNames(expression: ts.Node): string[] {
  const node = withoutCasts(expression)
  if (ts.isIdentifier(node)) return [node.text]
  if (ts.isObjectLiteralExpression(node)) return [...node.properties].flatMap(returnedNames)
  if (ts.isShorthandPropertyAssignment(node)) return returnedNames(node.name)
  if (ts.isPropertyAssignment(node)) return returnedNames(node.initializer)
  if (ts.isSpreadAssignment(node)) return returnedNames(node.expression)
  const passesOn = ts.isCallExpression(node) && /^(toRefs|skipHydrate)$/.test(calleeName(node))
  return passesOn ? [...node.arguments].flatMap(returnedNames) : []
}
