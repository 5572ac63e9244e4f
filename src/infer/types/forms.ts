import type ts from 'typescript'
import type { Kind } from '../../schema/kinds.js'
import type { Reader } from './reader.js'

/** One alternative of a type, sorted by how it is checked. `note` says why a check falls short. */
export type Form = { type: ts.Type; note?: string } & (
  | { is: 'unchecked' | 'template' | 'array' | 'tuple' | 'Map' | 'Set' | 'promise' }
  | { is: 'ref' | 'object' }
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

/** Their types often describe less, or more, than the objects behind them. */
const FRAMEWORK = /^(vue|vue-.+|@vue\/.+|@vueuse\/.+|@intlify\/.+|pinia|nuxt|@nuxt\/.+)$/
/** A package's type with more properties than this is a table of options, such as CSS, not data. */
const MAX_PROPERTIES = 150

export const TIMER_NOTE = 'a timer is not checked, since Node and browsers differ'

const sorted = new WeakMap<ts.Type, Form[]>()

/** The alternatives of a union of types. A ref may be read as its value, so it gives both. */
export function formsOf(reader: Reader, types: readonly ts.Type[]): Form[] {
  const ofOne = (type: ts.Type): Form[] =>
    sorted.get(type) ?? sorted.set(type, sort(reader, type)).get(type)!
  if (types.length === 1) return ofOne(types[0]!)
  return [...new Map(types.flatMap(ofOne).map((form) => [form.type, form])).values()]
}

function sort(reader: Reader, whole: ts.Type): Form[] {
  const seen = new Set<ts.Type>()
  const forms: Form[] = []

  function add(given: ts.Type): void {
    const type = reader.original(given)
    if (seen.has(type) || reader.is(type, 'Never')) return
    seen.add(type)
    if (type.isUnion()) return type.types.forEach(add)
    const parts = type.isIntersection() ? type.types : [type]
    if (parts.some((part) => reader.is(part, 'InstantiableNonPrimitive', 'Index'))) {
      // The constraint of a conditional type is the compiler's guess, not a bound.
      const bound = parts.some((part) => reader.is(part, 'Conditional'))
        ? undefined
        : reader.checker.getBaseConstraintOfType(type)
      if (bound && bound !== type && !reader.is(bound, 'Unknown', 'Never')) return add(bound)
      return void forms.push({ is: 'unchecked', type, note: 'a type parameter is not checked' })
    }
    const contents = reader.contentsOfRef(type)
    if (contents) {
      contents.forEach(add)
      return void forms.push({ is: 'ref', type })
    }
    const meant = parts.length > 1 ? withoutBrands(reader, parts) : parts
    if (parts.length > 1 && meant.length === 1) add(meant[0]!)
    else forms.push(simpleForm(reader, type) ?? objectForm(reader, type, meant))
  }

  add(whole)
  return forms
}

/** The parts of an intersection that say something about the value at run time. */
function withoutBrands(reader: Reader, parts: ts.Type[]): ts.Type[] {
  // Of `string & { __brand: 'Id' }` or `Item[] & { 0: Item }`, the rest is left to the compiler.
  const simple = parts.find((part) => simpleForm(reader, part))
  if (simple) return [simple]
  const meant = parts.filter(
    (part) =>
      reader.propertiesOf(part).some(({ name }) => !/^__shallowReactiveBrand$/.test(name)) ||
      reader.checker.getIndexInfosOfType(part).length ||
      reader.isCallable(part) ||
      part.getConstructSignatures().length ||
      reader.hasOpenKeys(part),
  )
  return meant.length ? meant : parts.slice(0, 1)
}

function simpleForm(reader: Reader, type: ts.Type): Form | undefined {
  const { checker } = reader
  if (reader.is(type, 'Any')) {
    const cause = type === checker.getAnyType() ? 'any' : 'a type that the compiler cannot find'
    return { is: 'unchecked', type, note: `${cause} is not checked` }
  }
  // A function that returns anything may stand for one that returns void.
  if (reader.is(type, 'Unknown', 'Void')) return { is: 'unchecked', type }
  if (type.isStringLiteral() || type.isNumberLiteral())
    return { is: 'literal', type, value: type.value }
  if (reader.is(type, 'BooleanLiteral'))
    return { is: 'literal', type, value: checker.isTypeAssignableTo(type, checker.getTrueType()) }
  if (reader.is(type, 'TemplateLiteral')) return { is: 'template', type }
  const primitive = PRIMITIVES.find(([flag]) => reader.is(type, flag))
  if (primitive) return { is: 'kind', type, kind: primitive[1] }
  if (checker.isTupleType(type)) return { is: 'tuple', type }
  if (checker.isArrayType(type)) return { is: 'array', type }
  if (reader.packageOf(type.symbol) === '@types/node' && /^Time(r|out)$/.test(type.symbol.name))
    return { is: 'unchecked', type, note: TIMER_NOTE }
  if (!reader.isBuiltIn(type.symbol)) return undefined
  const name = type.symbol.name.replace(/^Readonly/, '')
  if (name === 'Map' || name === 'Set') return { is: name, type }
  if (name === 'Promise') return { is: 'promise', type }
  return BUILT_INS.has(name) ? { is: 'kind', type, kind: BUILT_INS.get(name)! } : undefined
}

function objectForm(reader: Reader, type: ts.Type, parts: ts.Type[]): Form {
  const { checker } = reader
  const then = checker.getPropertyOfType(type, 'then')
  if (then && !reader.isOptional(then) && reader.isCallable(checker.getTypeOfSymbol(then)))
    return { is: 'promise', type }
  if (parts.some((part) => reader.hasOpenKeys(part))) {
    // `Partial<T>` is `string` when `T` is.
    return { is: 'unchecked', type, note: 'a type parameter is not checked' }
  }
  const cause = parts.map((part) => whyLoose(reader, reader.original(part))).find(Boolean)
  if (cause) return looseForm(reader, type, cause)
  if (reader.isCallable(type)) return { is: 'kind', type, kind: 'function' }
  return { is: 'object', type }
}

export function looseForm(reader: Reader, type: ts.Type, cause: string): Form {
  const objects: Kind[] = ['array', 'function', 'Promise']
  const takesPrimitives = reader.otherKinds(type).some((kind) => !objects.includes(kind))
  const [kind, words] = takesPrimitives
    ? (['nonNullish', 'present'] as const)
    : (['nonPrimitive', 'an object'] as const)
  return { is: 'kind', type, kind, note: `${cause} is only checked to be ${words}` }
}

function whyLoose(reader: Reader, type: ts.Type): string | undefined {
  const { SymbolFlags } = reader.compiler
  const { symbol } = type
  const name = [type.aliasSymbol, symbol].find((each) => each && !each.name.startsWith('__'))?.name
  const called = (what: string): string => (name ? `${name}, ${what},` : what)
  // A component's type has a constructor that the component lacks.
  if (type.getConstructSignatures().length) return called('a class or component')
  if (symbol?.flags & SymbolFlags.Class) return called('a class instance')
  if (symbol?.flags & (SymbolFlags.ValueModule | SymbolFlags.Enum)) return called('a namespace')

  const from = (origin: ts.Symbol): string =>
    reader.isBuiltIn(origin) ? 'a built-in type' : `a type of ${reader.packageOf(origin)}`
  const isFramework = (origin: ts.Symbol): boolean => FRAMEWORK.test(reader.packageOf(origin) ?? '')
  // A mapped type such as `Partial` only rearranges what others have declared.
  if (!reader.isMapped(type) && (reader.isBuiltIn(symbol) || isFramework(symbol)))
    return from(symbol)
  const foreign = reader
    .propertiesOf(type)
    .filter((property) => property.declarations?.length && !reader.isOwn(property))
  const behaviour = foreign.find(
    (property) =>
      isFramework(property) || reader.isCallable(reader.checker.getTypeOfSymbol(property)),
  )
  const origin = behaviour ?? foreign[MAX_PROPERTIES]
  return origin && from(origin)
}
