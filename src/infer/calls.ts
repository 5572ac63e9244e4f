import type ts from 'typescript'
import type { Compiler } from './project/compiler.js'

export interface StoreCall {
  call: ts.CallExpression
  /** The top-level statement that holds the call. */
  statement: ts.Statement
  /** Tells the file's stores apart, and stays the same when others are added or moved. */
  name: string
}

/** The calls of whatever is named `defineStore`. It takes the checker to say if that is Pinia's. */
export function findStoreCalls(compiler: Compiler, file: ts.SourceFile): StoreCall[] {
  const callees = new Set(['defineStore'])
  const calls: StoreCall[] = []

  function visit(node: ts.Node, statement: ts.Statement, holder: string): void {
    if (compiler.isImportSpecifier(node) && node.propertyName?.text === 'defineStore')
      callees.add(node.name.text)
    if (compiler.isVariableDeclaration(node) || compiler.isFunctionDeclaration(node)) {
      if (node.name && compiler.isIdentifier(node.name)) holder = node.name.text
    } else if (compiler.isCallExpression(node)) {
      const { expression, arguments: args } = node
      const callee = compiler.isPropertyAccessExpression(expression) ? expression.name : expression
      if (compiler.isIdentifier(callee) && callees.has(callee.text) && args[0]) {
        const id = compiler.isStringLiteralLike(args[0]) ? args[0].text : holder
        let name = id
        for (let n = 2; calls.some((other) => other.name === name); n++) name = `${id}.${n}`
        calls.push({ call: node, statement, name })
      }
    }
    node.forEachChild((child) => visit(child, statement, holder))
  }

  for (const statement of file.statements) visit(statement, statement, 'store')
  return calls
}
