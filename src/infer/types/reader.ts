import type { Kind } from '../../schema/kinds.js'
import { readProbes, type Probes } from '../compiler/probes.js'
import * as ts from '../compiler/typescript.js'
import type { ConfiguredProgram } from '../compiler/workspace.js'
import { isInstalled } from '../files.js'
import { memoize } from '../memoize.js'

/**
 * The questions that inference asks of one program. The compiler is another process, so each
 * question is a round trip, and the answers are remembered.
 */
export class TypeReader {
  readonly checker: ts.Checker
  /** Whether `strictNullChecks` is on. */
  readonly strict: boolean
  /** Whether `noUncheckedIndexedAccess` is on. */
  readonly checksIndexes: boolean
  readonly undefinedType: ts.Type
  readonly nullType: ts.Type
  readonly anyType: ts.Type
  private readonly program: ts.Program
  private readonly probes: Probes
  /** The names of the properties that strings, arrays and the other samples have. */
  private readonly sampleProperties: Set<string>
  private readonly symbolTypes = new Map<ts.Symbol, ts.Type>()

  constructor({ program, probesFile }: ConfiguredProgram) {
    const { checker } = program.getProject()
    this.program = program
    this.checker = checker
    this.undefinedType = checker.getUndefinedType()
    this.nullType = checker.getNullType()
    this.anyType = checker.getAnyType()
    this.strict = !checker.isTypeAssignableTo(this.nullType, checker.getStringType())
    this.checksIndexes = Boolean(program.getCompilerOptions().noUncheckedIndexedAccess)
    this.probes = readProbes(checker, program.getSourceFile(probesFile) as ts.SourceFile)
    this.sampleProperties = new Set([
      ...this.probes.samples.flatMap(({ type }) => type.getApparentProperties().map(nameOf)),
      ...Object.getOwnPropertyNames(Object.prototype),
      ...Object.getOwnPropertyNames(Function.prototype),
      'prototype',
    ])
  }

  /** Throws if the compiler's process has ended. */
  assertRunning(): void {
    this.checker.isTypeAssignableTo(this.anyType, this.anyType)
  }

  is(type: ts.Type, ...flags: (keyof typeof ts.TypeFlags)[]): boolean {
    return flags.some((flag) => type.flags & ts.TypeFlags[flag])
  }

  isNullish(type: ts.Type): boolean {
    return this.is(type, 'Null', 'Undefined')
  }

  isOptional(property: ts.Symbol): boolean {
    return Boolean(property.flags & ts.SymbolFlags.Optional)
  }

  isArray(type: ts.Type): boolean {
    if (!type.isTypeReference()) return false
    const symbol = type.getSymbol()
    return /^(Readonly)?Array$/.test(symbol?.name ?? '') && this.isBuiltIn(symbol)
  }

  isCallable(type: ts.Type): boolean {
    if (!type.isUnionType()) return this.hasMembers(type) && type.getCallSignatures().length > 0
    const present = type.getTypes().filter((member) => !this.isNullish(member))
    return present.length > 0 && present.every((member) => this.isCallable(member))
  }

  /** False for primitives and arrays, whose methods the compiler would have to copy to answer. */
  hasMembers(type: ts.Type): boolean {
    return this.is(type, 'Object', 'Intersection') && !this.isArray(type) && !type.isTupleType()
  }

  /** The parts of an intersection, or else the type itself. */
  partsOf(type: ts.Type): readonly ts.Type[] {
    return type.isIntersectionType() ? type.getTypes() : [type]
  }

  /** Whether the language or the platform declares it, as they do `Date` and `HTMLElement`. */
  isBuiltIn(symbol?: ts.Symbol): boolean {
    return Boolean(symbol?.declarations.some(({ path }) => this.isDefaultLibrary(path)))
  }

  isDefaultLibrary(path: string): boolean {
    const isLibrary = /\/lib\.[^/]*d\.ts$/.test(path)
    return (
      isLibrary &&
      Boolean(this.program.getSourceFileMetadataByPath(path as never)?.isDefaultLibrary)
    )
  }

  /** Whether the app declares it, and not a package or the platform. */
  isOwn(symbol?: ts.Symbol): boolean {
    const declaration = symbol?.declarations[0]
    return Boolean(declaration && !isInstalled(declaration.path) && !this.isBuiltIn(symbol))
  }

  isOwnSignature(signature?: ts.Signature): boolean {
    return Boolean(signature?.declaration && !isInstalled(signature.declaration.path))
  }

  packageOf(symbol?: ts.Symbol): string | undefined {
    return this.packageAt(symbol?.declarations[0]?.path ?? '')
  }

  packageAt(path: string): string | undefined {
    return /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1]
  }

  /** Only the app's own: to look at a package's, its whole file would have to be fetched. */
  declarationOf(symbol?: ts.Symbol): ts.Node | undefined {
    return this.isOwn(symbol) ? symbol?.declarations[0]?.resolve() : undefined
  }

  /** Those whose name is a string, which leaves out symbols and `#private` ones. */
  readonly propertiesOf = memoize((type: ts.Type): ts.Symbol[] =>
    type.getProperties().filter(({ escapedName }) => !/^__[@#]/.test(escapedName as string)),
  )

  propertyOf(type: ts.Type, name: string): ts.Symbol | undefined {
    return type.getProperties().find((property) => property.name === name)
  }

  /** Whether it has a property under a `unique symbol` of that name, by which Vue marks its types. */
  hasMark(type: ts.Type, name: string): boolean {
    const prefix = `__@${name}@`
    return type.getProperties().some(({ escapedName }) => `${escapedName}`.startsWith(prefix))
  }

  typeOf(symbol: ts.Symbol): ts.Type {
    this.fetchTypes([symbol])
    return this.symbolTypes.get(symbol) as ts.Type
  }

  /** Asks for the types of many symbols in one round trip. */
  fetchTypes(symbols: readonly ts.Symbol[]): void {
    const unknown = symbols.filter((symbol) => !this.symbolTypes.has(symbol))
    if (!unknown.length) return
    const types = this.checker.getTypeOfSymbol(unknown)
    unknown.forEach((symbol, index) => this.symbolTypes.set(symbol, types[index] as ts.Type))
  }

  readonly typeArguments = memoize((type: ts.Type): readonly ts.Type[] => {
    if (!type.isTypeReference()) return []
    const count = type.isTupleType()
      ? type.getTarget().elementFlags.length
      : type.getTarget().getTypeParameters().length
    // The list ends with the type of `this`.
    return count ? this.checker.getTypeArguments(type).slice(0, count) : []
  })

  /** For a ref, all that it may hold: what may be written to it, and what is read from it. */
  readonly contentsOfRef = memoize((type: ts.Type): ts.Type[] | undefined => {
    const value = this.hasMembers(type) && this.propertyOf(type, 'value')
    if (!value || !this.hasMark(type, 'RefSymbol')) return undefined
    const written = this.checker.getTypeOfSymbolAtLocation(value, this.probes.assignedName)
    return [written, this.typeOf(value)]
  })

  /** The kinds beside plain objects that fit an object type, as a string fits `{ length: number }`. */
  readonly otherKinds = memoize((type: ts.Type): Kind[] => {
    // Most types require a property that no sample has, which is quicker to see.
    const rulesOutAll = (property: ts.Symbol): boolean =>
      !this.isOptional(property) && !this.sampleProperties.has(property.name)
    if (this.is(type, 'Object') && this.propertiesOf(type).some(rulesOutAll)) return []
    return this.probes.samples
      .filter((sample) => this.checker.isTypeAssignableTo(sample.type, type))
      .map(({ kind }) => kind)
  })

  /** The enum that a member belongs to. */
  readonly enumOf = memoize((member: ts.Type) => this.checker.getBaseTypeOfLiteralType(member))

  readonly declaredTypeOf = memoize((symbol: ts.Symbol) =>
    this.checker.getDeclaredTypeOfSymbol(symbol),
  )

  readonly textOf = memoize((type: ts.Type) => this.checker.typeToString(type))

  /** What a name in the code stands for, through any imports. */
  symbolAt(node: ts.Node): ts.Symbol | undefined {
    const typeNames = this.typeNamesIn(node.getSourceFile())
    const symbol = typeNames.has(node)
      ? typeNames.get(node)
      : this.checker.getSymbolAtLocation(node)
    return symbol && this.behindImport(symbol)
  }

  /** What an import stands for. Any other symbol is given back. */
  behindImport(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.importedBy(symbol) : symbol
  }

  /** The symbols of all names of types in a file, which take one round trip together. */
  private readonly typeNamesIn = memoize((file: ts.SourceFile) => {
    const names: ts.Node[] = []
    function collect(node: ts.Node): void {
      if (ts.isTypeReferenceNode(node)) names.push(node.typeName)
      node.forEachChild(collect)
    }
    collect(file)
    const symbols = names.length ? this.checker.getSymbolAtLocation(names) : []
    return new Map(names.map((name, index) => [name, symbols[index]]))
  })

  /** The variable that a shorthand property, as in `{ rows }`, takes its value from. */
  readonly variableOf = memoize((property: ts.Node) =>
    this.checker.getShorthandAssignmentValueSymbol(property),
  )

  private readonly importedBy = memoize((alias: ts.Symbol) => this.checker.getAliasedSymbol(alias))
}

function nameOf({ name }: ts.Symbol): string {
  return name
}
