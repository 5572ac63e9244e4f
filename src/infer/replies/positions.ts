import * as ts from '../compiler/typescript.js'
import { checkedExpression, type ReplySite } from './sites.js'

interface Span {
  start: number
  end: number
}

/** Where a site stands in a file's text, as offsets. */
export interface ReplyPosition {
  id: string
  /** The expressions to check: a call, or all that a function returns. */
  values: Span[]
  /** For a function. In a block, `start` lies after any directive such as `'use server'`. */
  body?: Span & { isBlock: boolean }
  /** For a call, the id of the API function that it stands in. */
  within?: string
  /** For `res.json()`, the name `res`. */
  response?: string
}

function spanOf(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end }
}

export function positionOfSite(site: ReplySite): ReplyPosition {
  const { id } = site
  if (site.is === 'function') {
    const { body } = site.node
    const values = site.results.map(spanOf)
    if (!ts.isBlock(body)) return { id, values, body: { ...spanOf(body), isBlock: false } }
    const isDirective = (statement: ts.Node): boolean =>
      ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression)
    const first = [...body.statements].find((statement) => !isDirective(statement)) ?? body
    return { id, values, body: { start: first.getStart(), end: body.end, isBlock: true } }
  }
  const callee = site.node.expression
  const isMethod = ts.isPropertyAccessExpression(callee) && callee.name.text === 'json'
  return {
    id,
    values: [spanOf(checkedExpression(site.node))],
    within: site.within?.id,
    response: isMethod && ts.isIdentifier(callee.expression) ? callee.expression.text : undefined,
  }
}
