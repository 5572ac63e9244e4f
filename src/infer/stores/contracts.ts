import type { InferredContract, InferredMember, InferredType } from '../../inferred/messages.js'
import * as ts from '../compiler/typescript.js'
import { isInstalled } from '../files.js'
import type { Section, StorePlace } from '../places/stores.js'
import type { SchemaPlace } from '../types/conversion.js'
import type { Converter } from '../types/converter.js'
import {
  createFindings,
  type Findings,
  type Schema,
  type SchemaFile,
} from '../types/definitions.js'
import { expressionFor } from '../types/expressions.js'
import { FROM_LOOKUP, Lookups } from '../types/lookups.js'
import { whyMisleading } from '../types/misleading.js'
import { orUndefined, resultSchema } from '../types/results.js'
import { constrain } from '../types/tags.js'
import { declarationBehind, writtenType } from '../types/written-types.js'
import { membersOf, type StoreValue } from './members.js'
import { parametersOf, type Parameter } from './parameters.js'

const FROM_WRAPPER = "undefined passes, since a package's wrapper may skip a call"

/** Reads the contracts of one file's stores. */
export class ContractReader {
  /** For each member that was read, what its schemas use and where they fall short. */
  readonly findings = new Map<InferredMember, Findings>()
  /** The same for all that was read, checked or not. The app may ask for those types by name. */
  readonly allFindings: Findings[] = []
  private readonly lookups: Lookups

  constructor(
    private readonly converter: Converter,
    source: ts.SourceFile,
    private readonly file: SchemaFile,
  ) {
    this.lookups = new Lookups(converter.reader, source)
  }

  /** Null, if the call is not Pinia's `defineStore`. */
  read(call: ts.CallExpression, place: StorePlace): InferredContract | null {
    const { name: store, variables, isOverridden } = place
    const { converter } = this
    const members = membersOf(converter.reader, call, variables)
    if (!members) return null
    // No member refers to the type of the whole state, but its name is worth having.
    if (members.state && converter.names.ofObject(members.state))
      converter.schemaOf([members.state], this.placeOf(store))

    const contract: InferredContract = { values: Object.create(null), actions: Object.create(null) }
    // An overridden member is read too, since the override may use the names of its types.
    const keep = (member: InferredMember, section: Section, name: string): boolean => {
      if (isOverridden(section, name)) this.findings.delete(member)
      return this.findings.has(member)
    }
    for (const value of members.values) {
      const { name, section, symbol } = value
      const member = this.value(store, value)
      if (keep(member, section, name)) contract.values[name] = member
      if (members.state && section === 'state' && converter.reader.isOptional(symbol))
        contract.optionalKeys = [...(contract.optionalKeys ?? []), name]
    }
    for (const { name, signatures } of members.actions) {
      const member = this.action(`${store}.${name}`, signatures)
      if (keep(member, 'actions', name)) contract.actions[name] = member
    }
    for (const value of members.privateValues) {
      const member = this.value(store, value)
      contract.privateValues ??= Object.create(null) as Record<string, InferredMember | null>
      contract.privateValues[value.name] = keep(member, 'state', value.name) ? member : null
    }
    if (members.unwatchable.length) contract.unwatchable = members.unwatchable
    return contract
  }

  private value(store: string, value: StoreValue): InferredMember {
    const { name, symbol, types, owner, section } = value
    const { converter } = this
    const { reader, tags, names } = converter
    const at = this.placeOf(name)
    const declaration = declarationBehind(reader, symbol)
    const excuse = whyMisleading(reader, symbol, { types, isInitial: true })
    let schema: Schema = {}
    if (excuse) converter.note(at, excuse)
    else {
      const constraints = owner ? tags.ofProperty(owner, symbol) : tags.ofSymbol(symbol)
      schema = constrain(converter.schemaOf(types, at), constraints)
      if (this.lookups.mayGiveUndefined(declaration)) schema = this.lenient(schema, at, FROM_LOOKUP)
      // A key such as `roles: string[]` has no named type whose declaration a report could show.
      if (section === 'state' && needsLocation(schema))
        schema = converter.located(schema, declaration, at)
    }
    const text = names.labelAsWritten(declaration && writtenType(declaration), types)
    return this.keep({ text, type: [expressionFor(schema, `${store}.${name}`, at), text] }, at)
  }

  private action(name: string, signatures: readonly ts.Signature[]): InferredMember {
    const { converter } = this
    const at = this.placeOf('the result')
    const parameters = parametersOf(converter.reader, signatures)
    const read = (parameter: Parameter, index: number): InferredType =>
      this.parameter(parameter, `${name}.${index + 1}`, { ...at, path: `argument ${index + 1}` })
    const args = parameters.fixed.map(read)
    const rest = parameters.rest && read(parameters.rest, args.length)
    if (signatures.length > 1)
      at.findings.notes.add('overloads: each argument and the result may fit any of them')
    const returns = this.result(signatures, `${name}.result`, at)

    const labels = args.map(([, label]) => label)
    const names = parameters.fixed.map((parameter) => parameter.name)
    if (rest && parameters.rest) {
      labels.push(`...${rest[1]}`)
      names.push(`...${parameters.rest.name}`)
    }
    const text = `(${labels.join(', ')}) => ${returns[1]}`
    return this.keep({ text, args, rest, returns, names }, at)
  }

  private parameter(parameter: Parameter, name: string, at: SchemaPlace): InferredType {
    const { converter } = this
    const { types, symbol, written } = parameter
    converter.learnAliases(written)
    const constraints = symbol ? converter.tags.ofSymbol(symbol) : converter.tags.ofType(written)
    const schema = constrain(converter.schemaOf(types, at), constraints)
    return [expressionFor(schema, name, at), converter.names.labelAsWritten(written, types)]
  }

  private result(signatures: readonly ts.Signature[], name: string, at: SchemaPlace): InferredType {
    const types = signatures.map((signature) => signature.getReturnType())
    const handle = signatures.length === 1 ? signatures[0]?.declaration : undefined
    // A debounced or throttled function resolves to nothing for a call that it drops, whatever
    // its type says. Such a type is a function type that a package's wrapper has made.
    const isWrapped = handle?.kind === ts.SyntaxKind.FunctionType && isInstalled(handle.path)
    const declaration = handle && !isInstalled(handle.path) ? handle.resolve() : undefined
    const written = (declaration as { type?: ts.TypeNode } | undefined)?.type

    let schema = resultSchema(this.converter, { types, written }, at)
    if (isWrapped) schema = this.lenient(schema, at, FROM_WRAPPER)
    if (this.lookups.mayGiveUndefined(declaration)) schema = this.lenient(schema, at, FROM_LOOKUP)
    return [expressionFor(schema, name, at), this.converter.names.labelAsWritten(written, types)]
  }

  private lenient(schema: Schema, at: SchemaPlace, note: string): Schema {
    if (!Object.keys(schema).length) return schema
    this.converter.note(at, note)
    return orUndefined(schema)
  }

  private placeOf(path: string): SchemaPlace {
    const findings = createFindings()
    this.allFindings.push(findings)
    return { file: this.file, path, findings, around: [] }
  }

  private keep(member: InferredMember, { findings }: SchemaPlace): InferredMember {
    this.findings.set(member, findings)
    return member
  }
}

/** False where nothing is checked, and for a mere reference to another type's schema. */
function needsLocation(schema: Schema): boolean {
  return Object.keys(schema).some((keyword) => keyword !== '$ref')
}
