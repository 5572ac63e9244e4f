import type ts from 'typescript'
import { containerSchema } from './containers.js'
import { refer, type Documents, type Entry, type Findings, type Schema } from './documents.js'
import { formsOf, looseForm, type Form } from './forms.js'
import { Names, type Name } from './names.js'
import type { Reader } from './reader.js'
import { constrain, Tags } from './tags.js'
import { patternOf, unionOf, widenEnums } from './unions.js'

/** Where in which schema a type stands. */
export interface Place {
  uri: string
  /** For notes: `User.friends[]`. */
  path: string
  findings: Findings
  /** The containers around it, outermost first. */
  around: ts.Type[]
}

/** What the stores of one file need of the schemas outside them. */
export interface Needs {
  file: string
  entries: Set<Entry>
  aliases: Set<ts.TypeAliasDeclaration>
}

/** A generic type may grow without end, as `interface Nest<T> { next: Nest<T[]> }` does. */
const MAX_DEPTH = 8
/** It may also branch as it grows, so its instances from the third level on are counted. */
const MAX_DEEP_INSTANCES = 300

/** Turns the types of one program into JSON Schema. */
export class Converter {
  readonly names: Names
  readonly tags: Tags
  private readonly entries = new Map<ts.Type | ts.Symbol, Entry>()
  private readonly unfilled: (() => void)[] = []
  private readonly learnt = new Set<ts.Symbol>()
  private readonly deepInstances = new Map<ts.Symbol, number>()
  private refEntry?: Entry
  private current?: { needs: Needs; unfilled: (() => void)[] }

  constructor(
    readonly reader: Reader,
    readonly documents: Documents,
    warn: (message: string) => void,
  ) {
    this.names = new Names(reader)
    this.tags = new Tags(reader, warn)
  }

  /** In a property, `undefined` counts as absent and needs no mention. */
  schemaOf(types: readonly ts.Type[], at: Place, inProperty = false): Schema {
    const { reader } = this
    let forms = formsOf(reader, types)
    if (!forms.length) return {}
    if (!reader.strict) {
      const { checker } = reader
      forms = formsOf(reader, [...types, checker.getNullType(), checker.getUndefinedType()])
    }
    const unchecked = forms.find(({ is }) => is === 'unchecked')
    if (unchecked) return this.combine([unchecked], [], at)
    const [name, rest] = this.names.ofUnion(types, forms) ?? [undefined, forms]
    const defined = rest.filter(({ type }) => !inProperty || !reader.is(type, 'Undefined'))
    if (!name) return this.combine(defined.length ? defined : rest, [], at)
    const entry = this.entryFor(name.type, name, at, (place) =>
      this.combine(formsOf(reader, [name.type]), [], place),
    )
    return this.combine(defined, entry ? [this.refer(entry, at)] : [{}], at)
  }

  takesUndefined(types: readonly ts.Type[]): boolean {
    const fits = ({ is, type }: Form): boolean =>
      is === 'unchecked' || this.reader.is(type, 'Undefined')
    return !this.reader.strict || formsOf(this.reader, types).some(fits)
  }

  note({ findings, path }: Place, text: string): void {
    findings.notes.add(`${path}: ${text}`)
  }

  /** Looks through code for aliases, which the types that they stand for may not carry. */
  learnNames(node: ts.Node | undefined): void {
    const { reader } = this
    if (!node) return
    node.forEachChild((child) => this.learnNames(child))
    if (!reader.compiler.isTypeReferenceNode(node) || node.typeArguments) return
    const symbol = reader.symbolAt(node.typeName)
    const alias = symbol?.declarations?.find(reader.compiler.isTypeAliasDeclaration)
    if (symbol && alias && !alias.typeParameters) this.learnAlias(symbol, alias)
  }

  /**
   * Runs `read` for the stores of a file, and fills the schemas that it reaches, short of the
   * types in the registry. So the checker has not yet followed the imports that only those need.
   */
  within(file: string, read: () => void): Needs {
    const needs: Needs = { file, entries: new Set(), aliases: new Set() }
    this.current = { needs, unfilled: [] }
    read()
    for (const fill of this.current.unfilled) fill()
    this.current = undefined
    return needs
  }

  /** Has this program fill the named types that were needed of an earlier one. */
  restore({ entries, aliases }: Needs): void {
    const { reader } = this
    for (const alias of aliases) this.learnAlias(reader.symbolAt(alias.name)!, alias)
    for (const entry of entries) {
      if (!entry.declaration) continue
      const symbol = reader.symbolAt(entry.declaration.name!)!
      const type = reader.checker.getDeclaredTypeOfSymbol(symbol)
      const build = (place: Place): Schema =>
        type.isUnion()
          ? this.combine(formsOf(reader, [type]), [], place)
          : containerSchema(this, { is: 'object', type }, place)
      if (type.isUnion()) this.names.learn(symbol, type)
      const at = { uri: entry.uri, path: symbol.name, findings: entry, around: [] }
      const { notes, uses } =
        this.entries.get(symbol) ?? this.reserve(type, { type, symbol, args: [] }, at, build)
      Object.assign(entry, { notes, uses })
    }
  }

  private learnAlias(symbol: ts.Symbol, alias: ts.TypeAliasDeclaration): void {
    const { reader } = this
    this.current?.needs.aliases.add(alias)
    if (this.learnt.has(symbol)) return
    this.learnt.add(symbol)
    const type = reader.checker.getDeclaredTypeOfSymbol(symbol)
    if (!reader.isOwn(symbol)) return this.names.learn(symbol, type)
    this.learnNames(alias.type)
    const constraints = this.tags.of(alias)
    // Another use of the same type has not asked for this alias's constraints.
    if (!Object.keys(constraints).length) this.names.learn(symbol, type)
    this.unfilled.push(() => this.defineAlias(symbol, type, constraints))
  }

  /** Fills every schema that has been referred to. */
  finish(): void {
    for (const fill of this.unfilled) fill()
    this.unfilled.length = 0
  }

  /** Puts an alias in the registry, though the schemas that use it may spell its type out. */
  private defineAlias(symbol: ts.Symbol, type: ts.Type, constraints: Schema): void {
    const uri = this.documents.uriOf(symbol.declarations![0]!.getSourceFile().fileName)
    const findings = { notes: new Set<string>(), uses: new Set<Entry>() }
    const schema = this.schemaOf([type], { uri, path: symbol.name, findings, around: [] })
    if (this.entries.has(symbol)) return
    const entry = this.documents.named(uri, symbol.name)
    this.entries.set(symbol, entry)
    Object.assign(entry.schema, constrain(schema, constraints))
  }

  private combine(given: Form[], schemas: Schema[], at: Place): Schema {
    const forms = widenEnums(this.reader, given)
    for (const form of [...forms]) {
      const { is, type, note } = form
      if (note) this.note(at, note)
      if (is === 'unchecked') return {}
      if (is === 'kind' || is === 'literal') continue
      if (is === 'ref') schemas.push(this.anyRef(at))
      else if (is === 'template')
        schemas.push({ type: 'string', pattern: patternOf(this.reader, type) })
      else {
        const schema = this.container(form, at)
        if (schema) schemas.push(schema)
        else forms.push(looseForm(this.reader, type, ''))
      }
    }
    return unionOf(forms, schemas)
  }

  private container(form: Form, at: Place): Schema | undefined {
    const { is, type } = form
    const build = (place: Place): Schema => containerSchema(this, form, place)
    if (is === 'object' || this.entries.has(type) || at.around.includes(type)) {
      const entry = this.entryFor(
        type,
        is === 'object' ? this.names.ofObject(type) : undefined,
        at,
        build,
      )
      return entry && this.refer(entry, at)
    }
    const inRow = at.around.length - 1 - at.around.findLastIndex((each) => this.entries.has(each))
    if (inRow < MAX_DEPTH) return build({ ...at, around: [...at.around, type] })
    this.note(at, 'deeper levels are not checked')
    return undefined
  }

  /** Nothing, for a type that seems to grow without end. */
  private entryFor(
    type: ts.Type,
    name: Name | undefined,
    at: Place,
    build: (at: Place) => Schema,
  ): Entry | undefined {
    const known = this.entries.get(type)
    if (known) return known
    if (this.keepsGrowing(type, at)) {
      this.note(at, 'deeper levels are not checked')
      return undefined
    }
    return this.reserve(type, name, at, build)
  }

  private reserve(
    type: ts.Type,
    name: Name | undefined,
    at: Place,
    build: (at: Place) => Schema,
  ): Entry {
    const { documents, reader } = this
    const label = name && this.names.show(name)
    const isListed = name && !name.args.length && reader.isOwn(name.symbol)
    const declaration = isListed ? name.symbol.declarations![0] : undefined
    const home = declaration && documents.uriOf(declaration.getSourceFile().fileName)
    const takesName = home && documents.isFree(home, label!) && reader.declares(declaration, type)
    const uri = takesName ? home : at.uri
    const entry = takesName ? documents.named(uri, label!) : documents.unlisted(uri, label)
    this.entries.set(type, entry)
    if (takesName) {
      entry.declaration = declaration
      this.entries.set(name!.symbol, entry)
    }
    // A plain name cannot grow, so the count starts afresh below it.
    const around = [...(isListed ? [] : at.around), type]
    const unfilled = takesName ? this.unfilled : (this.current?.unfilled ?? this.unfilled)
    unfilled.push(() => {
      const schema = build({ uri, path: label ?? at.path, findings: entry, around })
      const takesTags = declaration && !type.isUnion()
      Object.assign(entry.schema, takesTags ? constrain(schema, this.tags.of(declaration)) : schema)
    })
    return entry
  }

  private keepsGrowing(type: ts.Type, { around }: Place): boolean {
    const origin = type.aliasSymbol ?? type.symbol
    const depth = around.filter((outer) => (outer.aliasSymbol ?? outer.symbol) === origin).length
    if (depth < 2) return false
    const count = (this.deepInstances.get(origin) ?? 0) + 1
    this.deepInstances.set(origin, count)
    return depth >= MAX_DEPTH || count > MAX_DEEP_INSTANCES
  }

  /** Whether a ref reads as itself or as its value depends on what holds it. */
  private anyRef(at: Place): Schema {
    if (!this.refEntry) {
      this.refEntry = this.documents.unlisted(at.uri, 'Ref')
      Object.assign(this.refEntry.schema, { type: 'object', required: ['__v_isRef'] })
    }
    return this.refer(this.refEntry, at)
  }

  private refer(entry: Entry, at: Place): Schema {
    const needs = this.current?.needs
    needs?.entries.add(entry)
    if (!entry.declaration) entry.owner ??= needs?.file
    return refer(entry, at.findings)
  }
}
