import type ts from 'typescript'
import type { Reader } from './types/reader.js'

/** A key of the state or a getter, with all that it may hold. */
export interface Value {
  symbol: ts.Symbol
  types: ts.Type[]
}

export interface Members {
  /** The type of an options store's whole state. */
  state?: ts.Type
  values: Value[]
  actions: [name: string, signatures: readonly ts.Signature[]][]
}

/**
 * The members of a store, if the call is Pinia's `defineStore`. They are read as the app wrote
 * them, since the store's own type has lost their names, and in a generic factory their keys too.
 */
export function membersOf(reader: Reader, call: ts.CallExpression): Members | undefined {
  const { checker } = reader
  const [overload] = checker.getTypeAtLocation(call.expression).getCallSignatures()
  if (overload?.getReturnType().symbol?.name !== 'StoreDefinition') return undefined
  const members: Members = { values: [], actions: [] }
  const addValue = (symbol: ts.Symbol, type = checker.getTypeOfSymbol(symbol)): void =>
    void members.values.push({ symbol, types: reader.contentsOfRef(type) ?? [type] })
  function addAction(symbol: ts.Symbol): boolean {
    const signatures = checker.getTypeOfSymbol(symbol).getCallSignatures()
    if (signatures.length) members.actions.push([symbol.name, signatures])
    return signatures.length > 0
  }

  const [, second] = call.arguments
  const setup = second && checker.getTypeAtLocation(second).getCallSignatures()[0]
  if (setup) {
    const given = call.typeArguments?.[1]
    const returned = given ? checker.getTypeFromTypeNode(given) : setup.getReturnType()
    for (const symbol of reader.propertiesOf(returned)) if (!addAction(symbol)) addValue(symbol)
    return members
  }
  const [, state, getters, actions] = reader.typeArguments(checker.getTypeAtLocation(call))
  if (!state || !getters || !actions) return undefined
  for (const symbol of reader.propertiesOf(state)) addValue(symbol)
  for (const symbol of reader.propertiesOf(getters)) {
    const type = checker.getTypeOfSymbol(symbol)
    addValue(symbol, type.getCallSignatures()[0]?.getReturnType() ?? type)
  }
  for (const symbol of reader.propertiesOf(actions)) addAction(symbol)
  return { ...members, state }
}
