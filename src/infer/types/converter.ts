import { typeDeclarationsNamed } from '../compiler/nodes.js'
import * as ts from '../compiler/typescript.js'
import { diskName, relativePath } from '../files.js'
import { markIfIgnored } from '../ignored-fields.js'
import { collectionSchema } from './collections.js'
import type { Conversion, SchemaPlace } from './conversion.js'
import {
  addNamed,
  addUnlisted,
  createFindings,
  isFree,
  type Definition,
  type Schema,
  type SchemaFile,
  type SchemaFiles,
} from './definitions.js'
import { fieldNameOf } from './field-names.js'
import { formsOf, looseForm, type Form } from './forms.js'
import { Names, type Name } from './names.js'
import { objectSchema } from './objects.js'
import { templateSchema } from './patterns.js'
import type { TypeReader } from './reader.js'
import { schemaSourceOf } from './schema-sources.js'
import { constrain, Tags } from './tags.js'
import { unionOf, widenEnums } from './unions.js'

export interface ConverterOptions {
  files: SchemaFiles
  /** The tsconfig's path. One file may mean different things under two of them. */
  config: string
  /** Whether schemas say where their types are declared. */
  locations: boolean
  /** Without `locations`, these are the only fields that schemas tell. */
  ignoredFields?: string[]
  /**
   * For the replies of an app without `strictNullChecks`. Its code may leave any property
   * `undefined`, but a reply that lacks a declared key has drifted. Such schemas differ from the
   * stores' schemas of the same types, so they take no name in the registry.
   */
  requiresKeys?: boolean
  warn: (message: string) => void
}

type Build = (at: SchemaPlace) => Schema

/** A generic type may grow without end, as `interface Nest<T> { next: Nest<T[]> }` does. */
const MAX_DEPTH = 8
/** It may also branch as it grows, so its instances from the third level on are counted. */
const MAX_DEEP_INSTANCES = 300
const TOO_DEEP = 'deeper levels are not checked'

/**
 * Turns the types of one program into JSON Schema. One of the app's named types goes in the
 * document of the file that declares it, and any other type in that of the file that uses it.
 */
export class Converter implements Conversion {
  /**
   * Those of the file or the named type that is being read. Each has its own, so that its schemas do
   * not depend on what else has been read before it.
   */
  names: Names
  readonly tags: Tags
  readonly requiresKeys: boolean
  private readonly unlisted = new Map<SchemaFile, Map<ts.Type | 'ref', Definition>>()
  /** One without `names` is a named type. */
  private readonly unfilled: { fill(): void; names?: Names }[] = []
  private readonly deepInstances = new Map<ts.Symbol | undefined, number>()

  constructor(
    readonly reader: TypeReader,
    private readonly options: ConverterOptions,
  ) {
    this.requiresKeys = options.requiresKeys ?? false
    this.names = new Names(reader)
    this.tags = new Tags(reader, options.warn)
  }

  schemaOf(types: readonly ts.Type[], at: SchemaPlace, { inProperty = false } = {}): Schema {
    const { reader } = this
    let forms = formsOf(reader, types)
    if (!forms.length) return {}
    if (!reader.strict) forms = formsOf(reader, [...types, reader.nullType, reader.undefinedType])
    const unchecked = forms.find(({ is }) => is === 'unchecked')
    if (unchecked) return this.combine([unchecked], at)

    const { name, others } = this.names.ofUnion(types, forms)
    const defined = others.filter(({ type }) => !inProperty || !reader.is(type, 'Undefined'))
    if (!name) return this.combine(defined.length ? defined : others, at)
    const build: Build = (place) => this.combine(formsOf(reader, [name.type]), place)
    return this.combine(defined, at, [this.referTo({ ...name, name }, at, build) ?? {}])
  }

  note({ findings, path }: SchemaPlace, text: string): void {
    findings.notes.add(`${path}: ${text}`)
  }

  located(schema: Schema, declaration: ts.Node | undefined, { file: home }: SchemaPlace): Schema {
    const { locations, ignoredFields = [] } = this.options
    if (!declaration || !(locations || ignoredFields.length)) return schema
    const source = declaration.getSourceFile()
    const name = ts.getNameOfDeclaration(declaration as ts.Declaration) ?? declaration
    const { line, character } = source.getLineAndCharacterOfPosition(name.getStart())
    home.cites.add(diskName(source.fileName))
    const file = relativePath(this.options.files.root, diskName(source.fileName))
    const field = fieldNameOf(declaration)
    const generated = schemaSourceOf(declaration, field)
    if (!locations) {
      const id = generated && `${generated.file}#${generated.source.field}`
      const marks = field ? [`${file}#${field}`, ...(id ? [id] : [])] : []
      return Object.assign(
        { ...schema },
        ...marks.map((each) => markIfIgnored(each, ignoredFields)),
      )
    }
    const at = { file, line: line + 1, column: character + 1, ...(field && { field }) }
    return { ...schema, 'x-declaredAt': generated ? { ...at, source: generated.source } : at }
  }

  learnAliases(node: ts.Node | undefined): void {
    if (!node) return
    node.forEachChild((child) => this.learnAliases(child))
    if (!ts.isTypeReferenceNode(node) || node.typeArguments) return
    const symbol = this.reader.symbolAt(node.typeName)
    if (symbol && symbol.flags & ts.SymbolFlags.TypeAlias) this.learnAlias(symbol)
  }

  beginFile(): void {
    this.names = new Names(this.reader)
  }

  /** Makes the schema of a named type, which then is in the registry. */
  list(declaration: ts.Node): void {
    const symbol = this.reader.checker.getSymbolOfDeclaration(declaration as ts.Declaration)
    if (symbol.flags & ts.SymbolFlags.TypeAlias) return this.learnAlias(symbol)
    const at = { file: this.fileOf(declaration), path: '', findings: createFindings(), around: [] }
    this.schemaOf([this.reader.declaredTypeOf(symbol)], at)
  }

  /** Fills every schema that has been referred to. */
  finish(): void {
    // One that throws is not tried again.
    const { names } = this
    try {
      for (let next = this.unfilled.shift(); next; next = this.unfilled.shift()) {
        this.names = next.names ?? new Names(this.reader)
        next.fill()
      }
    } finally {
      this.names = names
    }
  }

  private learnAlias(symbol: ts.Symbol): void {
    const { reader } = this
    if (this.names.seenAliases.has(symbol)) return
    this.names.seenAliases.add(symbol)
    const type = reader.declaredTypeOf(symbol)
    if (type.getAliasSymbol() === symbol && type.getAliasTypeArguments().length) return
    if (!reader.isOwn(symbol)) return this.names.learn(symbol, type)

    const alias = symbol.declarations
      .map((handle) => handle.resolve() as ts.Node)
      .find(ts.isTypeAliasDeclaration)
    if (!alias || alias.typeParameters) return
    this.learnAliases(alias.type)
    const constraints = this.tags.ofDeclaration(alias)
    // Another use of the same type has not asked for this alias's constraints.
    if (!Object.keys(constraints).length) this.names.learn(symbol, type)
    if (!this.requiresKeys)
      this.unfilled.push({ fill: () => this.listAlias(alias, symbol, constraints) })
  }

  /** Puts an alias in the registry, though the schemas that use it may spell its type out. */
  private listAlias(alias: ts.TypeAliasDeclaration, symbol: ts.Symbol, constraints: Schema): void {
    const file = this.fileOf(alias)
    const path = alias.name.text
    if (!isFree(file, path)) return
    const at = { file, path, findings: createFindings(), around: [] }
    this.learnAlias(symbol)
    const schema = this.schemaOf([this.reader.declaredTypeOf(symbol)], at)
    // Making the schema has listed the alias, if the type goes by its name.
    if (!isFree(file, path)) return
    const declaration = this.identify(alias, path)
    const definition = Object.assign(addNamed(file, path), at.findings, { declaration })
    Object.assign(definition.schema, this.located(constrain(schema, constraints), alias, at))
  }

  /** Tells a declaration from its namesakes in the file, in a way that outlasts an edit. */
  private identify(node: ts.Node, name: string): NonNullable<Definition['declaration']> {
    const namesakes = typeDeclarationsNamed(node.getSourceFile(), name)
    return {
      index: namesakes.findIndex(({ pos }) => pos === node.pos),
      config: this.options.config,
    }
  }

  private combine(given: Form[], at: SchemaPlace, schemas: Schema[] = []): Schema {
    const forms = widenEnums(this.reader, given)
    const plain: Form[] = []
    for (const form of forms) {
      const { is, type, note } = form
      if (note) this.note(at, note)
      if (type.isErrorType()) at.findings.lacksType = true
      if (is === 'unchecked') return {}
      if (is === 'kind' || is === 'literal') plain.push(form)
      else if (is === 'ref') schemas.push(this.anyRef(at))
      else if (is === 'template') schemas.push(templateSchema(this.reader, type))
      else {
        const schema = this.container(form, at)
        if (schema) schemas.push(schema)
        else plain.push(looseForm(this.reader, type, ''))
      }
    }
    return unionOf(plain, schemas)
  }

  /** Nothing, for a type that seems to grow without end. */
  private container(form: Form, at: SchemaPlace): Schema | undefined {
    const { is, type } = form
    if (is === 'object' || is === 'fields') {
      const name = this.names.ofObject(type)
      return this.referTo({ type, name }, at, (place) => objectSchema(this, form, place))
    }
    const build: Build = (place) => collectionSchema(this, form, place)
    const known = this.unlistedIn(at.file)
    const name = 'base' in form && form.base !== type ? this.names.ofObject(type) : undefined
    if (name || known.has(type) || at.around.includes(type))
      return this.referTo({ type, name }, at, build)

    const lastObject = at.around.findLastIndex((outer) => known.has(outer))
    const nesting = at.around.length - 1 - lastObject
    if (nesting < MAX_DEPTH) return build({ ...at, around: [...at.around, type] })
    this.note(at, TOO_DEEP)
    return undefined
  }

  /** A `$ref` to the type's schema. Nothing, for a type that seems to grow without end. */
  private referTo(
    { type, name }: { type: ts.Type; name?: Name },
    at: SchemaPlace,
    build: Build,
  ): Schema | undefined {
    const known = this.unlistedIn(at.file)
    let definition = (name && this.listed(name, build)) ?? known.get(type)
    if (!definition) {
      if (this.keepsGrowing(type, at)) {
        this.note(at, TOO_DEEP)
        return undefined
      }
      const label = name && this.names.show(name)
      definition = addUnlisted(at.file, label)
      known.set(type, definition)
      const place = { ...at, path: label ?? at.path, around: [...at.around, type] }
      this.fillLater(definition, { build, place: { ...place, findings: definition }, name })
    }
    return refer(definition, at)
  }

  /** The definition of one of the app's named types, unless another type has taken its name. */
  private listed(name: Name, build: Build): Definition | undefined {
    const { reader } = this
    if (name.args.length || this.requiresKeys) return undefined
    const node = typeDeclarationOf(reader, name.symbol)
    // A local type of a generic function differs from its declaration once the arguments are in.
    if (!node || reader.declaredTypeOf(name.symbol) !== name.type) return undefined

    const file = this.fileOf(node)
    const label = this.names.show(name)
    const declaration = this.identify(node, label)
    const known = file.named.get(label)
    if (!isFree(file, label)) {
      const { index, config } = known?.declaration ?? {}
      return index === declaration.index && config === declaration.config ? known : undefined
    }
    const definition = Object.assign(addNamed(file, label), { declaration })
    const place = { file, path: label, findings: definition, around: [] }
    this.fillLater(definition, { build, place, name })
    return definition
  }

  private fillLater(
    definition: Definition,
    { build, place, name }: { build: Build; place: SchemaPlace; name?: Name },
  ): void {
    const fill = (): void => {
      const declaration = name && typeDeclarationOf(this.reader, name.symbol)
      if (declaration && ts.isTypeAliasDeclaration(declaration)) this.learnAliases(declaration.type)
      const takesTags = declaration && !name.args.length && !name.type.isUnionType()
      const schema = constrain(build(place), takesTags ? this.tags.ofDeclaration(declaration) : {})
      Object.assign(definition.schema, this.located(schema, declaration, place))
    }
    this.unfilled.push({ fill, names: definition.declaration ? undefined : this.names })
  }

  private keepsGrowing(type: ts.Type, { around }: SchemaPlace): boolean {
    const genericOf = (each: ts.Type): ts.Symbol | undefined =>
      each.getAliasSymbol() ?? each.getSymbol()
    const generic = genericOf(type)
    const depth = around.filter((outer) => genericOf(outer) === generic).length
    if (depth < 2) return false
    const count = (this.deepInstances.get(generic) ?? 0) + 1
    this.deepInstances.set(generic, count)
    return depth >= MAX_DEPTH || count > MAX_DEEP_INSTANCES
  }

  /** Whether a ref reads as itself or as its value depends on what holds it. */
  private anyRef(at: SchemaPlace): Schema {
    const known = this.unlistedIn(at.file)
    const definition = known.get('ref') ?? addUnlisted(at.file, 'Ref')
    known.set('ref', definition)
    Object.assign(definition.schema, { type: 'object', required: ['__v_isRef'] })
    return refer(definition, at)
  }

  private unlistedIn(file: SchemaFile): Map<ts.Type | 'ref', Definition> {
    const known = this.unlisted.get(file) ?? new Map()
    this.unlisted.set(file, known)
    return known
  }

  private fileOf(node: ts.Node): SchemaFile {
    return this.options.files.of(diskName(node.getSourceFile().fileName))
  }
}

function refer(target: Definition, from: SchemaPlace): Schema {
  from.findings.uses.add(target.address)
  from.file.needs.add(target.home)
  return { $ref: `/${target.address}` }
}

/** A name may stand for a value too, as in `const User = …; type User = …`. */
function typeDeclarationOf(reader: TypeReader, symbol: ts.Symbol): ts.Node | undefined {
  if (!reader.isOwn(symbol)) return undefined
  return symbol.declarations
    .find(({ kind }) => kind !== ts.SyntaxKind.VariableDeclaration)
    ?.resolve()
}
