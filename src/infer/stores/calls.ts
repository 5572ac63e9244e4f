import { blankOut } from '../compiler/scripts.js'
import * as ts from '../compiler/typescript.js'

export interface DefineStoreCall {
  call: ts.CallExpression
  /** Tells the file's stores apart, and stays the same when others are added or moved. */
  name: string
}

/** The calls of whatever is named `defineStore`. It takes the checker to say if that is Pinia's. */
export function findStoreCalls(file: ts.SourceFile): DefineStoreCall[] {
  const callees = new Set(['defineStore'])
  const calls: DefineStoreCall[] = []

  /** @param holder the name of the nearest variable or function around the node */
  function visit(node: ts.Node, holder: string): void {
    if (ts.isImportSpecifier(node) && node.propertyName?.text === 'defineStore')
      callees.add(node.name.text)
    if (ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node)) {
      if (node.name && ts.isIdentifier(node.name)) holder = node.name.text
    } else if (ts.isCallExpression(node) && callees.has(calleeName(node))) {
      const [first] = node.arguments
      const id = first && ts.isStringLiteralLikeNode(first) ? first.text : holder
      let name = id
      for (let n = 2; calls.some((other) => other.name === name); n++) name = `${id}.${n}`
      if (first) calls.push({ call: node, name })
    }
    node.forEachChild((child) => visit(child, holder))
  }

  visit(file, 'store')
  return calls
}

/** `defineStore` for both `defineStore()` and `pinia.defineStore()`. */
export function calleeName({ expression }: ts.CallExpression): string {
  const callee = ts.isPropertyAccessExpression(expression) ? expression.name : expression
  return ts.isIdentifier(callee) ? callee.text : ''
}

/** The name of a property in an object literal, unless it is computed or spread. */
export function keyOf(property: ts.Node): string | undefined {
  const { name } = property as { name?: ts.Node }
  return name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) ? name.text : undefined
}

export function optionsOf(call: ts.CallExpression): ts.ObjectLiteralExpression | undefined {
  const last = call.arguments[call.arguments.length - 1]
  return last && ts.isObjectLiteralExpression(last) ? last : undefined
}

const PINIA_OPTIONS = ['id', 'state', 'getters', 'actions']

/**
 * The file's text without the options that plugins add, such as `persist` and `guard`. The program
 * may lack their declarations, and one unknown option costs a store its getters and actions.
 */
export function withoutPluginOptions(file: ts.SourceFile, calls: DefineStoreCall[]): string {
  let { text } = file
  for (const { call } of calls) {
    const options = optionsOf(call)
    for (const [index, option] of [...(options?.properties ?? [])].entries()) {
      const key = keyOf(option)
      if (!options || !key || PINIA_OPTIONS.includes(key)) continue
      const end = options.properties[index + 1]?.pos ?? options.end - 1
      text = text.slice(0, option.pos) + blankOut(text.slice(option.pos, end)) + text.slice(end)
    }
  }
  return text
}
