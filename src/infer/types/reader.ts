import type ts from 'typescript'
import type { Kind } from '../../schema/kinds.js'
import type { Compiler } from '../project/compiler.js'
import { memoize } from '../memoize.js'
import { isInstalled } from '../project/sources.js'
import { assignedName, createProbe } from './probes.js'

/** What the compiler records about `{ [K in keyof T]: … }` once it has listed the members. */
interface MappedType extends ts.ObjectType {
  declaration: ts.MappedTypeNode
  /** `T`. */
  modifiersType?: ts.Type
  /** `keyof T`. */
  constraintType?: ts.Type
}

interface MappedProperty extends ts.Symbol {
  links?: { mappedType?: ts.Type }
}

interface CountedSignature extends ts.Signature {
  minArgumentCount?: number
  flags?: number
}

const HAS_REST_PARAMETER = 1

/** Vue's types that copy an object type to unwrap its refs, and lose its name on the way. */
const VUE_COPIES = ['UnwrapRefSimple', 'Unwrapped', 'DeepReadonly']

/**
 * The questions that inference asks of one program. The few members of the compiler that its
 * declarations leave out are read here alone.
 */
export class Reader {
  readonly checker: ts.TypeChecker
  /** Whether `strictNullChecks` is on. */
  readonly strict: boolean
  /** Whether `noUncheckedIndexedAccess` is on. */
  readonly checksIndexes: boolean
  readonly otherKinds: (type: ts.Type) => Kind[]
  private readonly typeFlags: typeof ts.TypeFlags

  constructor(
    readonly compiler: Compiler,
    private readonly program: ts.Program,
  ) {
    this.typeFlags = compiler.TypeFlags
    const checker = (this.checker = program.getTypeChecker())
    this.strict = !checker.isTypeAssignableTo(checker.getNullType(), checker.getStringType())
    this.checksIndexes = Boolean(program.getCompilerOptions().noUncheckedIndexedAccess)
    this.otherKinds = memoize(createProbe(compiler, program))
  }

  is(type: ts.Type, ...flags: (keyof typeof ts.TypeFlags)[]): boolean {
    for (const flag of flags) if (type.flags & this.typeFlags[flag]) return true
    return false
  }

  isNullish(type: ts.Type): boolean {
    return this.is(type, 'Null', 'Undefined')
  }

  isOptional(property: ts.Symbol): boolean {
    return Boolean(property.flags & this.compiler.SymbolFlags.Optional)
  }

  isCallable(type: ts.Type): boolean {
    const { checker } = this
    // To answer for an array, the checker would first copy each of its methods.
    return (
      !checker.isArrayType(type) && checker.getNonNullableType(type).getCallSignatures().length > 0
    )
  }

  /** Whether the language or the platform declares it, as they do `Date` and `HTMLElement`. */
  isBuiltIn(symbol?: ts.Symbol): boolean {
    const isDefault = (node: ts.Node): boolean =>
      this.program.isSourceFileDefaultLibrary(node.getSourceFile())
    return Boolean(symbol?.declarations?.some(isDefault))
  }

  /** Whether the app declares it, and not a package or the platform. */
  isOwn(symbol?: ts.Symbol): boolean {
    return (
      Boolean(symbol?.declarations?.length) && !this.packageOf(symbol) && !this.isBuiltIn(symbol)
    )
  }

  packageOf(symbol?: ts.Symbol): string | undefined {
    const file = symbol?.declarations?.[0]?.getSourceFile().fileName
    if (!file || !isInstalled(file)) return undefined
    return /^(@[^/]+\/)?[^/]+/.exec(file.split('/node_modules/').at(-1)!)![0]
  }

  /** Those with a string for a name that anyone may read. */
  propertiesOf(type: ts.Type): ts.Symbol[] {
    return this.checker
      .getPropertiesOfType(type)
      .filter(({ escapedName }) => !/^__[@#]/.test(escapedName as string))
  }

  typeArguments(type: ts.Type): readonly ts.Type[] {
    const isReference = (type as ts.ObjectType).objectFlags & this.compiler.ObjectFlags.Reference
    if (!this.is(type, 'Object') || !isReference) return []
    const { target } = type as ts.TypeReference
    // The list ends with the type of `this`.
    return this.checker
      .getTypeArguments(type as ts.TypeReference)
      .slice(0, target.typeParameters?.length ?? 0)
  }

  /** For a ref, all that it may hold: what is read from it, and what may be written to it. */
  contentsOfRef(type: ts.Type): ts.Type[] | undefined {
    const { checker } = this
    if (!this.is(type, 'Object', 'Intersection') || checker.isArrayType(type)) return undefined
    const value = checker.getPropertyOfType(type, 'value')
    const isMark = ({ escapedName }: ts.Symbol): boolean => /^__@RefSymbol@/.test(`${escapedName}`)
    if (!value || !checker.getPropertiesOfType(type).some(isMark)) return undefined
    const written = checker.getTypeOfSymbolAtLocation(value, assignedName(this.program))
    return [written, checker.getTypeOfSymbol(value)]
  }

  /** The type that Vue's `UnwrapRef` or `DeepReadonly` made this one from, or else the type itself. */
  original(type: ts.Type): ts.Type {
    if (!this.isMapped(type) || this.packageOf(type.symbol) !== '@vue/reactivity') return type
    const mapped = this.asMapped(type)
    const alias = this.compiler.findAncestor(
      mapped?.declaration,
      this.compiler.isTypeAliasDeclaration,
    )
    const source = alias && VUE_COPIES.includes(alias.name.text) && mapped?.modifiersType
    return source && !this.is(source, 'Unknown') ? this.original(source) : type
  }

  /** Whether its keys depend on a type parameter, so that its listed members are only a guess. */
  hasOpenKeys(type: ts.Type): boolean {
    const isOpen = (keys: ts.Type): boolean =>
      keys.isUnionOrIntersection()
        ? keys.types.some(isOpen)
        : this.is(keys, 'InstantiableNonPrimitive', 'Index')
    const keys = this.asMapped(type)?.constraintType
    return Boolean(keys && isOpen(keys))
  }

  /** False for a mapped type that gives another's properties new meanings, as a form's errors do. */
  keepsMeanings(type: ts.Type): boolean {
    if (type.isIntersection()) return type.types.every((part) => this.keepsMeanings(part))
    const mapped = this.asMapped(type)
    if (!mapped) return true
    const { declaration, modifiersType } = mapped
    const copies =
      this.packageOf(type.symbol) === '@vue/reactivity' ||
      (declaration.type && this.compiler.isIndexedAccessTypeNode(declaration.type))
    return Boolean(copies) && (!modifiersType || this.keepsMeanings(modifiersType))
  }

  /** The same for one property, which may have been spread out of its mapped type. */
  keepsMeaning({ links }: MappedProperty): boolean {
    return !links?.mappedType || this.keepsMeanings(links.mappedType)
  }

  isMapped(type: ts.Type): boolean {
    const { objectFlags } = type as ts.ObjectType
    return this.is(type, 'Object') && Boolean(objectFlags & this.compiler.ObjectFlags.Mapped)
  }

  /** Asked of the signature, since one that a wrapper such as `debounce` returns has no declaration. */
  hasRest({ flags = 0 }: CountedSignature): boolean {
    return Boolean(flags & HAS_REST_PARAMETER)
  }

  leastArguments({ minArgumentCount = 0 }: CountedSignature): number {
    return minArgumentCount
  }

  /** What a name in the code stands for, through any imports. */
  readonly symbolAt = memoize((node: ts.Node): ts.Symbol | undefined => {
    const symbol = this.checker.getSymbolAtLocation(node)
    const isImport = symbol && symbol.flags & this.compiler.SymbolFlags.Alias
    return isImport ? this.checker.getAliasedSymbol(symbol) : symbol
  })

  /** False for a local type of a generic function, once the function's arguments are filled in. */
  declares({ name }: ts.NamedDeclaration, type: ts.Type): boolean {
    const symbol = name && this.symbolAt(name)
    return Boolean(symbol && this.checker.getDeclaredTypeOfSymbol(symbol) === type)
  }

  private asMapped(type: ts.Type): MappedType | undefined {
    if (!this.isMapped(type)) return undefined
    this.checker.getPropertiesOfType(type)
    return type as MappedType
  }
}
