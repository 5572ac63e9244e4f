import type ts from 'typescript'
import { clip } from '../explain/words.js'
import type { InferredContract, InferredMember, InferredType } from '../pinia/inferred.js'
import { Lookups } from './lookups.js'
import { membersOf, type Value } from './members.js'
import { parametersOf, type Parameter } from './parameters.js'
import { mapResolved, resultSchema } from './results.js'
import type { Converter, Place } from './types/converter.js'
import type { Entry, Findings, Schema } from './types/documents.js'
import { whyMisleading } from './types/misleading.js'
import { constrain } from './types/tags.js'
import { ofKinds } from './types/unions.js'

/** Reads the contracts of one file's stores. */
export class ContractReader {
  readonly members = new Map<InferredMember, Findings>()
  private readonly lookups: Lookups

  constructor(
    private readonly converter: Converter,
    file: ts.SourceFile,
    private readonly uri: string,
  ) {
    this.lookups = new Lookups(converter.reader, file)
  }

  /** Nothing, if the call is not Pinia's `defineStore`. */
  read(name: string, call: ts.CallExpression): InferredContract | undefined {
    const { reader } = this.converter
    const members = membersOf(reader, call)
    if (!members) return undefined
    // No member refers to the type of the whole state, but its name is worth having.
    if (members.state && this.converter.names.ofObject(members.state))
      this.converter.schemaOf([members.state], this.placeOf(name))
    const contract: InferredContract = { values: Object.create(null), actions: Object.create(null) }
    for (const value of members.values) contract.values[value.symbol.name] = this.value(name, value)
    for (const [key, signatures] of members.actions)
      contract.actions[key] = this.action(name, key, signatures)
    return contract
  }

  private value(store: string, { symbol, types }: Value): InferredMember {
    const { converter } = this
    const at = this.placeOf(symbol.name)
    const excuse = whyMisleading(converter.reader, symbol, types, true)
    if (excuse) converter.note(at, excuse)
    const schema = excuse
      ? {}
      : constrain(converter.schemaOf(types, at), converter.tags.ofSymbol(symbol))
    const lenient = this.orMissing(schema, symbol.declarations?.[0], at)
    const type = this.typeFor(`${store}.${symbol.name}`, lenient, converter.names.label(types))
    return this.keep({ text: type[1], type }, at.findings)
  }

  private action(store: string, name: string, signatures: readonly ts.Signature[]): InferredMember {
    const { converter } = this
    const { reader, tags, names } = converter
    const at = this.placeOf('the result')
    const read = ({ types, symbol, written }: Parameter, index: number): InferredType => {
      converter.learnNames(written)
      const schema = converter.schemaOf(types, { ...at, path: `argument ${index + 1}` })
      const constraints = symbol ? tags.ofSymbol(symbol) : tags.ofType(written)
      const label = written ? this.labelAsWritten(written, types) : names.label(types)
      return this.typeFor(`${store}.${name}.${index + 1}`, constrain(schema, constraints), label)
    }
    const parameters = parametersOf(reader, signatures)
    const args = parameters.fixed.map(read)
    const rest = parameters.rest && read(parameters.rest, args.length)
    if (signatures.length > 1)
      at.findings.notes.add('overloads: each argument and the result may fit any of them')

    const results = signatures.map((signature) => signature.getReturnType())
    const declaration = signatures.length > 1 ? undefined : signatures[0]!.getDeclaration()
    const written = declaration?.type
    const exact = resultSchema(converter, results, at, tags.ofType(written))
    const schema = this.orMissing(exact, declaration, at)
    const label = written ? this.labelAsWritten(written, results) : names.label(results)
    const returns = this.typeFor(`${store}.${name}.result`, schema, label)
    const list = [...args.map(([, text]) => text), ...(rest ? [`...${rest[1]}`] : [])]
    const text = `(${list.join(', ')}) => ${label}`
    const named = parameters.fixed.map((parameter) => parameter.name)
    if (parameters.rest) named.push(`...${parameters.rest.name}`)
    return this.keep({ text, args, rest, returns, names: named }, at.findings)
  }

  private orMissing(schema: Schema, declaration: ts.Node | undefined, at: Place): Schema {
    if (!Object.keys(schema).length || !this.lookups.mayGiveUndefined(declaration)) return schema
    this.converter.note(at, 'undefined passes, since it may come from a lookup by index')
    const widen = (inner: Schema): Schema => ({ anyOf: [inner, ofKinds(['undefined'])] })
    return mapResolved(schema, widen) ?? widen(schema)
  }

  /** The annotation itself, unless it is generic or sprawls. */
  private labelAsWritten(written: ts.TypeNode, types: ts.Type[]): string {
    const { reader, names } = this.converter
    const text = written.getText()
    const meant = reader.checker.getTypeFromTypeNode(written)
    const label = names.label(types)
    const bare = names.label([meant])
    if (
      !/^[\w$.<>[\], |]+$/.test(text) ||
      reader.compiler.isTypePredicateNode(written) ||
      reader.is(meant, 'TypeParameter')
    )
      return label
    if (label === bare) return clip(text, 80)
    return label === `${bare} | undefined` ? `${clip(text, 80)} | undefined` : label
  }

  private typeFor(member: string, schema: Schema, label: string): InferredType {
    return [this.converter.documents.expressionFor(this.uri, member, schema), label]
  }

  private placeOf(path: string): Place {
    const findings = { notes: new Set<string>(), uses: new Set<Entry>() }
    return { uri: this.uri, path, findings, around: [] }
  }

  private keep(member: InferredMember, findings: Findings): InferredMember {
    this.members.set(member, findings)
    return member
  }
}
