import { readFileSync } from 'node:fs'
import * as ts from '../compiler/typescript.js'
import { memoize } from '../memoize.js'
import type { TypeReader } from './reader.js'

/**
 * How far an object type can be checked without running anyone's code or raising a false alarm.
 * `fields` stands for its data fields alone, and `opaque` for nothing but that it is an object.
 */
export type CheckDepth =
  { is: 'whole' } | { is: 'fields'; of: 'class' | 'package' } | { is: 'opaque'; what: string }

/** Components, vnodes and stores are live objects, whose types tell little of what they hold. */
export const VUE_ITSELF = /^(vue|@vue\/.+|pinia)$/
/** Their types often describe less, or more, than the objects behind them. */
const AROUND_VUE = /^(vue-.+|@vueuse\/.+|@intlify\/.+|nuxt|@nuxt\/.+)$/

/** For each program: whether a package's file imports Vue, by its path. */
const importsVueIn = memoize((_reader: TypeReader) => new Map<string, boolean>())

/**
 * Whether a package declares it in a file that imports Vue, as Vuetify does its theme. Such a type
 * describes a composable's own state, which the package fills in as it goes.
 */
function isBesideVueTypes(reader: TypeReader, symbol?: ts.Symbol): boolean {
  const path = symbol?.declarations[0]?.path
  if (!path || !reader.packageOf(symbol)) return false
  const known = importsVueIn(reader)
  if (!known.has(path)) known.set(path, importsVue(path))
  return known.get(path)!
}

/** By its text, since the compiler would send the whole syntax tree of what may be a large file. */
function importsVue(path: string): boolean {
  try {
    return /\b(from\s*|import\()['"]vue['"]/.test(readFileSync(path, 'utf8'))
  } catch {
    return false
  }
}

export function depthOfCheck(reader: TypeReader, type: ts.Type): CheckDepth {
  const symbol = type.getSymbol()
  const flags = symbol?.flags ?? 0
  const opaque = (what: string): CheckDepth => {
    const named = [type.getAliasSymbol(), symbol].find((each) => each && !/^__/.test(each.name))
    return { is: 'opaque', what: named ? `${named.name}, ${what},` : what }
  }
  // A component's type has a constructor that the component lacks.
  if (type.getConstructSignatures().length) return opaque('a class or component')
  if (flags & (ts.SymbolFlags.ValueModule | ts.SymbolFlags.Enum) && !type.isClassOrInterface())
    return opaque('a namespace')
  if (flags & ts.SymbolFlags.Class) {
    const hasFields = reader.propertiesOf(type).some((member) => isPublicField(reader, member))
    return hasFields ? { is: 'fields', of: 'class' } : opaque('a class instance')
  }

  const foreign = reader
    .propertiesOf(type)
    .filter((property) => property.declarations.length && !reader.isOwn(property))
  // A mapped type such as `Partial` only rearranges what others have declared.
  const declarer = type.isMappedType() ? undefined : symbol
  const isFrom = (packages: RegExp) => (each?: ts.Symbol) =>
    packages.test(reader.packageOf(each) ?? '')
  const opaqueLike = (origin?: ts.Symbol): CheckDepth => ({
    is: 'opaque',
    what: reader.isBuiltIn(origin) ? 'a built-in type' : `a type of ${reader.packageOf(origin)}`,
  })
  if (reader.isBuiltIn(declarer)) return opaqueLike(declarer)
  const ofVue = [declarer, ...foreign].find(isFrom(VUE_ITSELF))
  if (ofVue) return opaqueLike(ofVue)

  reader.fetchTypes(foreign)
  const methods = foreign.filter((property) => reader.isCallable(reader.typeOf(property)))
  // An object that must have methods is a live one, whose fields may well be getters.
  const live = methods.find((method) => !reader.isOptional(method) || reader.isBuiltIn(method))
  if (live) return opaqueLike(live)
  const isAroundVue = (each?: ts.Symbol): boolean =>
    isFrom(AROUND_VUE)(each) || isBesideVueTypes(reader, each)
  const isRough = methods.length > 0 || [declarer, ...foreign].some(isAroundVue)
  return isRough ? { is: 'fields', of: 'package' } : { is: 'whole' }
}

/** Whether it is a public field of one of the app's classes, so that reading it runs no code. */
export function isPublicField(reader: TypeReader, member: ts.Symbol): boolean {
  const declaration = reader.declarationOf(member)
  if (!declaration) return false
  if (!ts.isPropertyDeclaration(declaration) && !ts.isParameterDeclaration(declaration))
    return false
  const { Private, Protected, Accessor, Abstract, Ambient } = ts.ModifierFlags
  const hidden = Private | Protected | Accessor | Abstract | Ambient
  // A decorator may put a getter in the field's place.
  const isDecorated = declaration.modifiers?.some(ts.isDecorator)
  return !(ts.getCombinedModifierFlags(declaration) & hidden) && !isDecorated
}
