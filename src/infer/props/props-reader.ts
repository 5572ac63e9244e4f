// Reads the types of components' props. They are taken from what the app wrote, and not from what Vue's
// types make of that, which has lost the declarations and needs `defineProps` to be declared.
import type { InferredComponent, InferredProp, InferredProps } from '../../inferred/messages.js'
import { nodeAt } from '../compiler/nodes.js'
import * as ts from '../compiler/typescript.js'
import { hashOf } from '../files.js'
import type { ComponentPlace, PropsDeclaration } from '../places/components.js'
import type { Converter } from '../types/converter.js'
import { createFindings, type Findings, type SchemaFile } from '../types/definitions.js'
import { expressionFor } from '../types/expressions.js'
import { formsOf } from '../types/forms.js'
import { whyMisleading } from '../types/misleading.js'
import { constrain } from '../types/tags.js'
import { isComputedFromParameter } from './generics.js'

const COMPUTED_NOTE = 'a type that is computed from a type parameter is not checked'
const UNTYPED_NOTE = 'without PropType, only Vue checks it'
const UNION_NOTE = 'no prop tells the branches of the union apart, so it may fit any of them'
/** For these, Vue's own check is the whole type. */
const PRIMITIVE_CONSTRUCTOR = /^(String|Number|Boolean|BigInt|Symbol|Date|Function)Constructor$/

/** What is known of one prop, before it has a schema. */
interface Prop extends Pick<InferredProp, 'isOptional' | 'allowsNull'> {
  name: string
  types: ts.Type[]
  /** In a type of props: the property, and the type that has it. */
  member?: { symbol: ts.Symbol; owner: ts.Type }
  declaration?: ts.Node
  written?: ts.TypeNode
  /** Stands in for the label of a prop that is left to Vue. */
  label?: string
  note?: string
}

/** As Vue names a prop, however it is declared. */
function camelize(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())
}

/** Reads the components of one file. */
export class PropsReader {
  /** For each prop that was read, what its schema uses and where it falls short. */
  readonly findings = new Map<InferredProp, Findings>()

  /** @param genericFrom In a generic component, where the stand-ins of its type parameters begin. */
  constructor(
    private readonly converter: Converter,
    private readonly source: ts.SourceFile,
    private readonly file: SchemaFile,
    private readonly genericFrom?: number,
  ) {}

  read({ declarations }: ComponentPlace): InferredComponent {
    const component: InferredComponent = { props: Object.create(null) }
    for (const declaration of declarations) {
      const node = nodeAt(this.source, declaration.span)
      if (node) Object.assign(component.props, this.readOne(declaration, node, component))
    }
    return component
  }

  private readOne(
    { is, model }: PropsDeclaration,
    node: ts.Node,
    component: InferredComponent,
  ): InferredProps {
    const { converter } = this
    const { reader } = converter
    converter.learnAliases(node)
    if (is === 'options') {
      const type = reader.checker.getTypeAtLocation(node)
      if (model !== undefined) return this.convert([this.fromOptions(model, type, node)])
      const symbols = reader.hasMembers(type) ? reader.propertiesOf(type) : []
      reader.fetchTypes(symbols)
      return this.convert(
        symbols.map((each) =>
          this.fromOptions(each.name, reader.typeOf(each), reader.declarationOf(each)),
        ),
      )
    }

    const written = node as ts.TypeNode
    const type = reader.checker.getTypeFromTypeNode(written)
    if (model !== undefined) {
      const prop = { name: model, types: [type], declaration: node, written, isOptional: true }
      return this.convert([prop])
    }
    if (!type.isUnionType()) return this.convert(this.fromType(type))
    const branches = type.getTypes().map((branch) => this.fromType(branch))
    const tag = this.findTag(branches)
    if (tag) {
      const each = branches.map((props, index) => ({
        tags: tag.values[index] ?? [],
        props: this.convert(props),
      }))
      component.union = { tag: camelize(tag.name), branches: each }
    }
    return this.convert(merge(branches, tag ? undefined : UNION_NOTE))
  }

  private fromType(owner: ts.Type): Prop[] {
    const { reader } = this.converter
    const symbols = reader.hasMembers(owner) ? reader.propertiesOf(owner) : []
    reader.fetchTypes(symbols)
    return symbols.map((symbol) => {
      const declaration = reader.declarationOf(symbol)
      const types = [reader.typeOf(symbol)]
      return {
        name: symbol.name,
        types,
        member: { symbol, owner },
        declaration,
        written:
          declaration && ts.isPropertySignatureDeclaration(declaration)
            ? declaration.type
            : undefined,
        isOptional: reader.isOptional(symbol),
      }
    })
  }

  /** @param options The type of `Object as PropType<Book>`, or of `{ type: …, required: true }`. */
  private fromOptions(name: string, options: ts.Type, declaration?: ts.Node): Prop {
    const { reader } = this.converter
    const member = reader.hasMembers(options) ? reader.propertyOf(options, 'type') : undefined
    const type = member ? reader.typeOf(member) : options
    // With options, Vue documents that null and undefined pass unless the prop is required.
    const prop = { name, declaration, isOptional: true, allowsNull: true }
    if (type.getAliasSymbol()?.name === 'PropType')
      return { ...prop, types: [...type.getAliasTypeArguments()] }
    // The older way to say the same is `Object as () => Book`.
    const isFactory = reader.isCallable(type) && !type.getConstructSignatures().length
    const [signature] = isFactory ? type.getCallSignatures() : []
    if (signature) return { ...prop, types: [signature.getReturnType()] }

    const [item] = reader.isArray(type) ? reader.typeArguments(type) : [type]
    const constructors = item?.isUnionType() ? item.getTypes() : [item]
    const names = constructors.map((each) => each?.getSymbol()?.name ?? '')
    const label = names.map((each) => each.replace(/Constructor$/, '')).join(' | ')
    const isWhole = names.every((each) => PRIMITIVE_CONSTRUCTOR.test(each))
    const isNamed = names.every((each) => /^[A-Z]/.test(each))
    return {
      ...prop,
      types: [],
      label: isNamed ? label : 'any',
      note: isWhole ? undefined : UNTYPED_NOTE,
    }
  }

  /** A prop that has other literals in each branch, and those literals. */
  private findTag(branches: Prop[][]): { name: string; values: unknown[][] } | undefined {
    const { reader } = this.converter
    for (const { name } of branches[0] ?? []) {
      const forms = branches.map((props) =>
        formsOf(reader, props.find((prop) => prop.name === name)?.types ?? []).filter(
          ({ type }) => !reader.is(type, 'Undefined'),
        ),
      )
      const values = forms.map((each) => each.map((form) => form.is === 'literal' && form.value))
      const all = values.flat()
      const areLiterals = forms.every(
        (each) => each.length && each.every(({ is }) => is === 'literal'),
      )
      if (areLiterals && new Set(all).size === all.length) return { name, values }
    }
    return undefined
  }

  private convert(props: Prop[]): InferredProps {
    return Object.fromEntries(props.map((prop) => [camelize(prop.name), this.toInferred(prop)]))
  }

  private toInferred(prop: Prop): InferredProp {
    const { converter } = this
    const { reader, tags, names } = converter
    const { name, types, member, declaration, written, note } = prop
    // As those of a reply that is found by its type, these types give their names up to a store's.
    const findings = { ...createFindings(), isOutsideOnly: true }
    const at = { file: this.file, path: name, findings, around: [] }
    const excuse =
      (member && whyMisleading(reader, member.symbol, { types, isInitial: false })) ??
      (this.isComputed(prop) ? COMPUTED_NOTE : undefined)
    for (const text of [note, excuse]) if (text) converter.note(at, text)

    converter.learnAliases(written)
    const bare = excuse ? {} : converter.schemaOf(types, at, { inProperty: true })
    const schema =
      member && !excuse ? constrain(bare, tags.ofProperty(member.owner, member.symbol)) : bare
    const text = JSON.stringify(schema)
    const located = text === '{}' ? schema : converter.located(schema, declaration, at)
    const label =
      prop.label ??
      (excuse && written?.getText().replace(/\s+/g, ' ')) ??
      names.labelAsWritten(written, types).replace(/ \| undefined$/, '')
    const takesUndefined = formsOf(reader, types).some(({ type }) => reader.is(type, 'Undefined'))
    const inferred: InferredProp = {
      type: [expressionFor(located, `props.${name}`, at), label],
      schemaHash: hashOf(text).slice(0, 12),
      isOptional: prop.isOptional || takesUndefined || undefined,
      allowsNull: prop.allowsNull,
    }
    this.findings.set(inferred, findings)
    return inferred
  }

  private isComputed({ declaration, types }: Prop): boolean {
    const { genericFrom, source } = this
    if (genericFrom === undefined || !types.length) return false
    const isStandIn = (node: ts.Node): boolean =>
      node.getSourceFile().fileName === source.fileName && node.pos >= genericFrom
    return !declaration || isComputedFromParameter(this.converter.reader, declaration, isStandIn)
  }
}

/** Each prop with the types that it has in any branch of a union. */
function merge(branches: Prop[][], note: string | undefined): Prop[] {
  const names = new Set(branches.flat().map(({ name }) => name))
  return [...names].map((name) => {
    const all = branches.map((props) => props.find((prop) => prop.name === name))
    const present = all.filter((prop) => prop !== undefined)
    if (all.every((prop) => prop?.member?.symbol === all[0]?.member?.symbol)) return present[0]!
    return {
      name,
      types: present.flatMap(({ types }) => types),
      isOptional: all.some((prop) => !prop || prop.isOptional),
      note,
    }
  })
}
