import { findNode, isFunction, type Node } from '../../syntax/nodes.js'
import { parseScript } from '../../syntax/scripts.js'
import { nodeAt } from '../compiler/nodes.js'
import * as ts from '../compiler/typescript.js'
import { isInstalled } from '../files.js'
import { findSetupVariables, type SetupVariables } from '../places/stores.js'
import { formsOf, type Form } from '../types/forms.js'
import { isTimer } from '../types/misleading.js'
import type { TypeReader } from '../types/reader.js'

/** A key of the state, a getter or a private variable, with all that it may hold. */
export interface StoreValue {
  name: string
  symbol: ts.Symbol
  types: ts.Type[]
  /** The object type that it is a property of. */
  owner?: ts.Type
  /** The section of the `guard` option that can name it. */
  section: 'state' | 'getters'
}

export interface StoreMembers {
  /** The type of an options store's whole state. */
  state?: ts.Type
  values: StoreValue[]
  actions: { name: string; signatures: readonly ts.Signature[] }[]
  /** The refs and reactive objects that a setup store keeps to itself. */
  privateValues: StoreValue[]
  /** The names of the private data that cannot be watched. */
  unwatchable: string[]
}

/**
 * The members of a store, if the call is Pinia's `defineStore`. They are read as the app wrote
 * them, since the store's own type has lost their names, and in a generic factory their keys too.
 */
export function membersOf(
  reader: TypeReader,
  call: ts.CallExpression,
  variables: SetupVariables | undefined,
): StoreMembers | undefined {
  const { checker } = reader
  const [overload] = checker.getTypeAtLocation(call.expression).getCallSignatures()
  if (overload?.getReturnType().getSymbol()?.name !== 'StoreDefinition') return undefined
  const members: StoreMembers = { values: [], actions: [], privateValues: [], unwatchable: [] }

  const second = call.arguments[1]
  const isOptions = !second || ts.isObjectLiteralExpression(second)
  const [setup] = isOptions ? [] : checker.getTypeAtLocation(second).getCallSignatures()
  if (setup) {
    const given = call.typeArguments?.[1]
    const returned = given ? checker.getTypeFromTypeNode(given) : setup.getReturnType()
    for (const { symbol, type } of typedProperties(reader, returned)) {
      const signatures = type.getCallSignatures()
      if (signatures.length) members.actions.push({ name: symbol.name, signatures })
      else members.values.push({ ...valueOf(reader, symbol, type), owner: returned })
    }
    addPrivateVariables(reader, { call, setup, local: variables }, members)
    return members
  }

  const [, state, getters, actions] = reader.typeArguments(checker.getTypeAtLocation(call))
  if (!state || !getters || !actions) return undefined
  for (const { symbol, type } of typedProperties(reader, state))
    members.values.push({ ...valueOf(reader, symbol, type), owner: state, section: 'state' })
  for (const { symbol, type } of typedProperties(reader, getters)) {
    const result = type.getCallSignatures()[0]?.getReturnType() ?? type
    members.values.push({ ...valueOf(reader, symbol, result), section: 'getters' })
  }
  for (const { symbol, type } of typedProperties(reader, actions)) {
    const signatures = type.getCallSignatures()
    if (signatures.length) members.actions.push({ name: symbol.name, signatures })
  }
  return { ...members, state }
}

function typedProperties(
  reader: TypeReader,
  owner: ts.Type,
): { symbol: ts.Symbol; type: ts.Type }[] {
  const symbols = reader.propertiesOf(owner)
  reader.fetchTypes(symbols)
  return symbols.map((symbol) => ({ symbol, type: reader.typeOf(symbol) }))
}

function valueOf(reader: TypeReader, symbol: ts.Symbol, type: ts.Type): StoreValue {
  const contents = reader.contentsOfRef(type)
  const section = contents && mayBeComputed(reader, type) ? 'getters' : 'state'
  return { name: symbol.name, symbol, types: contents ?? [type], section }
}

function mayBeComputed(reader: TypeReader, ref: ts.Type): boolean {
  // Packages often declare their computed refs as `Readonly<Ref<T>>`.
  return (
    ref.isMappedType() ||
    reader.hasMark(ref, 'ComputedRefSymbol') ||
    reader.hasMark(ref, 'WritableComputedRefSymbol')
  )
}

/** Those of a setup function that stands in another file. */
function variablesOf(setup: ts.Node): SetupVariables | undefined {
  const { fileName, text } = setup.getSourceFile()
  const program = parseScript({ lang: fileName.endsWith('x') ? 'tsx' : 'ts', text })
  const isSetup = (node: Node): boolean => isFunction(node) && node.end === setup.end
  return program && findSetupVariables(findNode(program, isSetup))
}

function addPrivateVariables(
  reader: TypeReader,
  { call, setup, local }: { call: ts.CallExpression; setup: ts.Signature; local?: SetupVariables },
  members: StoreMembers,
): void {
  const handle = local ? undefined : setup.declaration
  const elsewhere = handle && !isInstalled(handle.path) ? handle.resolve() : undefined
  const variables = elsewhere ? variablesOf(elsewhere) : local
  const symbolOf = (name: Node): ts.Symbol | undefined => {
    // The span of a name has its annotation in it.
    const span = { start: name.start, end: name.start + name.name.length }
    const node = nodeAt((elsewhere ?? call).getSourceFile(), span)
    return node && reader.symbolAt((node as { name?: ts.Node }).name ?? node)
  }

  for (const name of variables?.called ?? []) {
    const symbol = symbolOf(name)
    const values = symbol ? stateIn(reader, symbol) : []
    // Only the file with the call is changed to hand its variables over.
    if (local) members.privateValues.push(...values)
    else members.unwatchable.push(...values.map((value) => value.name))
  }
  for (const name of variables?.plain ?? []) {
    const symbol = symbolOf(name)
    const forms = symbol && !isTimer(reader, symbol) ? formsOf(reader, [reader.typeOf(symbol)]) : []
    const isData = (form: Form): boolean =>
      isContainer(form) || form.is === 'literal' || (form.is === 'kind' && isPrimitive(form))
    if (forms.some(isData)) members.unwatchable.push(name.name)
  }
}

/** What may be state in a call's result: the result itself, or the refs that a composable returned. */
function stateIn(reader: TypeReader, variable: ts.Symbol): StoreValue[] {
  const type = reader.typeOf(variable)
  const isWritableRef = (each: ts.Type): boolean =>
    Boolean(reader.contentsOfRef(each)) && !mayBeComputed(reader, each)
  if (reader.contentsOfRef(type))
    return isWritableRef(type) ? [valueOf(reader, variable, type)] : []

  const isStore = reader.hasMembers(type) && reader.propertyOf(type, '$patch')
  if (isStore) return []
  const properties = reader.hasMembers(type) ? typedProperties(reader, type) : []
  if (properties.some((property) => reader.contentsOfRef(property.type))) {
    return properties
      .filter((property) => isWritableRef(property.type))
      .map(({ symbol, type: refType }) => ({
        ...valueOf(reader, symbol, refType),
        name: `${variable.name}.${symbol.name}`,
      }))
  }
  // Types do not tell a reactive object from a plain one. The running store does.
  return formsOf(reader, [type]).some(isContainer) ? [valueOf(reader, variable, type)] : []
}

function isContainer(form: Form): boolean {
  return 'base' in form || form.is === 'object' || (form.is === 'fields' && form.of === 'class')
}

function isPrimitive({ kind }: { kind: string }): boolean {
  return ['string', 'number', 'bigint', 'Date'].includes(kind)
}
