import * as ts from '../compiler/typescript.js'
import { keyOf, optionsOf } from './calls.js'

export type Section = 'state' | 'getters' | 'actions'

/** Says whether a store's `guard` option takes the place of a member's inferred type. */
export type Overrides = (section: Section, name: string) => boolean

function valueOf(object: ts.Node | undefined, key: string): ts.Node | undefined {
  if (!object || !ts.isObjectLiteralExpression(object)) return undefined
  // A spread that comes later may replace the value.
  const last = [...object.properties].findLast(
    (property) => keyOf(property) === key || ts.isSpreadAssignment(property),
  )
  return last && ts.isPropertyAssignment(last) ? last.initializer : undefined
}

function keysOf(object: ts.Node | undefined): (string | undefined)[] {
  return object && ts.isObjectLiteralExpression(object) ? [...object.properties].map(keyOf) : []
}

/** Reads what is written in the call itself. What is computed there counts as no override. */
export function readOverrides(call: ts.CallExpression): Overrides {
  const guard = valueOf(optionsOf(call), 'guard')
  if (guard?.kind === ts.SyntaxKind.FalseKeyword) return () => true

  const state = valueOf(guard, 'state')
  const coversWholeState = Boolean(state && ts.isStringLiteralLikeNode(state))
  const keys = {
    state: keysOf(state),
    getters: keysOf(valueOf(guard, 'getters')),
    actions: keysOf(valueOf(guard, 'actions')),
  }
  return (section, name) =>
    (section === 'state' && coversWholeState) || keys[section].includes(name)
}
