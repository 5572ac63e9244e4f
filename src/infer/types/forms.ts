import type { Kind } from '../../schema/kinds.js'
import type * as ts from '../compiler/typescript.js'
import { depthOfCheck } from './check-depth.js'
import { beforeUnwrapping, hasOpenKeys } from './mapped-types.js'
import type { TypeReader } from './reader.js'

/**
 * One alternative of a type, sorted by how it is checked: `User | null` has two forms. All that
 * makes a schema or a label starts from these, and not from the compiler's many flags.
 */
export type Form = {
  type: ts.Type
  /** Why the check falls short of the type. */
  note?: string
} & (
  | { is: 'unchecked' | 'template' | 'promise' | 'ref' | 'object' }
  /** An object of which only the data fields are checked. */
  | { is: 'fields'; of: 'class' | 'package' }
  /** `base` is the built-in collection, which `type` is or extends. */
  | { is: 'array' | 'tuple' | 'Map' | 'Set'; base: ts.Type }
  | { is: 'kind'; kind: Kind }
  | { is: 'literal'; value: string | number | boolean }
)

const PRIMITIVES = [
  ['Null', 'null'],
  ['Undefined', 'undefined'],
  ['StringLike', 'string'],
  ['NumberLike', 'number'],
  ['BigIntLike', 'bigint'],
  ['ESSymbolLike', 'symbol'],
  ['NonPrimitive', 'nonPrimitive'],
] as const

const BUILT_INS = new Map<string, Kind>([
  ['Date', 'Date'],
  ['RegExp', 'RegExp'],
  ['Function', 'function'],
  ['CallableFunction', 'function'],
])

export const TIMER_NOTE = 'a timer is not checked, since Node and browsers differ'
const PARAMETER_NOTE = 'a type parameter is not checked'

const sorted = new WeakMap<ts.Type, Form[]>()

/** The alternatives of a union of types. A ref may be read as its value, so it gives both. */
export function formsOf(reader: TypeReader, types: readonly ts.Type[]): Form[] {
  const byType = new Map<ts.Type, Form>()
  for (const type of types) {
    let forms = sorted.get(type)
    if (!forms) {
      forms = sort(reader, type)
      sorted.set(type, forms)
    }
    for (const form of forms) byType.set(form.type, form)
  }
  return [...byType.values()]
}

function sort(reader: TypeReader, whole: ts.Type): Form[] {
  const seen = new Set<ts.Type>()
  const forms: Form[] = []

  function add(given: ts.Type): void {
    const type = beforeUnwrapping(reader, given)
    if (seen.has(type) || reader.is(type, 'Never')) return
    seen.add(type)
    if (type.isUnionType()) return type.getTypes().forEach(add)

    const parts = reader.partsOf(type)
    if (parts.some((part) => reader.is(part, 'InstantiableNonPrimitive', 'Index'))) {
      const bound = upperBoundOf(reader, type)
      if (bound) add(bound)
      else forms.push({ is: 'unchecked', type, note: PARAMETER_NOTE })
      return
    }
    const simple = simpleForm(reader, type)
    const contents = simple ? undefined : reader.contentsOfRef(type)
    if (contents) {
      contents.forEach(add)
      forms.push({ is: 'ref', type })
      return
    }
    const meant = parts.length > 1 ? withoutBrands(reader, parts) : parts
    if (parts.length > 1 && meant.length === 1) meant.forEach(add)
    else forms.push(simple ?? objectForm(reader, type, meant))
  }

  add(whole)
  return forms
}

function upperBoundOf(reader: TypeReader, type: ts.Type): ts.Type | undefined {
  // The constraint of a conditional type is the compiler's guess, not a bound.
  if (reader.partsOf(type).some((part) => reader.is(part, 'Conditional'))) return undefined
  const bound = reader.checker.getBaseConstraintOfType(type)
  return bound && bound !== type && !reader.is(bound, 'Unknown', 'Never') ? bound : undefined
}

/** The parts of an intersection that say something about the value at run time. */
function withoutBrands(reader: TypeReader, parts: readonly ts.Type[]): readonly ts.Type[] {
  // Of `string & { __brand: 'Id' }` or `Item[] & { 0: Item }`, the rest is left to the compiler.
  const simple = parts.find((part) => simpleForm(reader, part))
  if (simple) return [simple]
  const meant = parts.filter(
    (part) =>
      reader.propertiesOf(part).some(({ name }) => name !== '__shallowReactiveBrand') ||
      part.getIndexInfos().length ||
      reader.isCallable(part) ||
      part.getConstructSignatures().length ||
      hasOpenKeys(reader, part),
  )
  return meant.length ? meant : parts.slice(0, 1)
}

/** The form of a primitive or of a built-in type, which takes no look at any properties. */
function simpleForm(reader: TypeReader, type: ts.Type): Form | undefined {
  if (reader.is(type, 'Any')) {
    const cause = type.isErrorType() ? 'a type that the compiler cannot find' : 'any'
    return { is: 'unchecked', type, note: `${cause} is not checked` }
  }
  if (reader.is(type, 'Unknown')) return { is: 'unchecked', type, note: 'unknown is not checked' }
  // A function that returns anything may stand for one that returns void.
  if (reader.is(type, 'Void')) return { is: 'unchecked', type }
  if (type.isLiteralType() && typeof type.value !== 'bigint' && type.value !== undefined)
    return { is: 'literal', type, value: type.value }
  if (type.isTemplateLiteralType()) return { is: 'template', type }
  if (type.isStringMappingType())
    return { is: 'kind', type, kind: 'string', note: 'the case of letters is not checked' }
  const primitive = PRIMITIVES.find(([flag]) => reader.is(type, flag))
  if (primitive) return { is: 'kind', type, kind: primitive[1] }
  if (type.isTupleType()) return { is: 'tuple', type, base: type }
  if (reader.isArray(type)) return { is: 'array', type, base: type }

  const symbol = type.getSymbol()
  if (!symbol) return undefined
  if (reader.packageOf(symbol) === '@types/node' && /^Time(r|out)$/.test(symbol.name))
    return { is: 'unchecked', type, note: TIMER_NOTE }
  if (!reader.isBuiltIn(symbol)) return undefined
  const name = symbol.name.replace(/^Readonly/, '')
  if (name === 'Map' || name === 'Set') return { is: name, type, base: type }
  if (name === 'Promise') return { is: 'promise', type }
  const kind = BUILT_INS.get(name)
  return kind && { is: 'kind', type, kind }
}

function objectForm(reader: TypeReader, type: ts.Type, parts: readonly ts.Type[]): Form {
  const then = reader.propertyOf(type, 'then')
  if (then && !reader.isOptional(then) && reader.isCallable(reader.typeOf(then)))
    return { is: 'promise', type }
  // `Partial<T>` is `string` when `T` is.
  if (parts.some((part) => hasOpenKeys(reader, part)))
    return { is: 'unchecked', type, note: PARAMETER_NOTE }
  const collection = extendedCollection(reader, type)
  if (collection) return collection

  const depths = parts.map((part) => depthOfCheck(reader, beforeUnwrapping(reader, part)))
  const opaque = depths.find((depth) => depth.is === 'opaque')
  if (opaque) return looseForm(reader, type, opaque.what)
  if (reader.isCallable(type)) return { is: 'kind', type, kind: 'function' }
  const fields = depths.find((depth) => depth.is === 'fields')
  return fields ? { is: 'fields', type, of: fields.of } : { is: 'object', type }
}

/** For the app's `interface Scores extends Array<number>`, the form of the array. */
function extendedCollection(reader: TypeReader, type: ts.Type): Form | undefined {
  const original = beforeUnwrapping(reader, type)
  const properties = reader.propertiesOf(original)
  const forEach = reader.propertyOf(original, 'forEach')
  if (!reader.isOwn(original.getSymbol()) || !reader.isBuiltIn(forEach)) return undefined

  const base = collectionBehind(reader, original)
  if (!base) return undefined
  const addsProperties = properties.some((property) => reader.isOwn(property))
  const note = addsProperties ? 'the properties added to a collection are not checked' : undefined
  return { ...base, type, note }
}

function collectionBehind(reader: TypeReader, type: ts.Type): Form | undefined {
  const form = simpleForm(reader, type)
  if (form) return 'base' in form ? form : undefined
  const declared = type.isTypeReference() ? type.getTarget() : type
  for (const base of declared.getBaseTypes() ?? []) {
    const found = collectionBehind(reader, base)
    // The bases of a generic type still hold its parameters, which then count as their constraints.
    if (found) return found
  }
  return undefined
}

export function looseForm(reader: TypeReader, type: ts.Type, what: string): Form {
  const objects: Kind[] = ['array', 'function', 'Promise']
  const takesPrimitives = reader.otherKinds(type).some((kind) => !objects.includes(kind))
  return takesPrimitives
    ? { is: 'kind', type, kind: 'nonNullish', note: `${what} is only checked to be present` }
    : { is: 'kind', type, kind: 'nonPrimitive', note: `${what} is only checked to be an object` }
}
