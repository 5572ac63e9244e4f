// Reads a type as it is written, through aliases, to find the place where it must be widened.
import type { Node } from '../../syntax/nodes.js'
import { NoFix } from './no-fix.js'
import type { Source, Sources } from './sources.js'
import { resolveName, type Declared } from './type-names.js'

/** A type in the source. */
export interface WrittenType {
  source: Source
  node: Node
  /** Inside a generic alias, what each of its parameters stands for. */
  bindings?: Map<Node, WrittenType>
  /** How many aliases led here. Very many are a circle. */
  depth?: number
}

const MAX_ALIASES = 30
/** The built-in containers, each with the index of the type argument that its members have. */
const MEMBER_ARGUMENT = new Map([
  ['Array', 0],
  ['ReadonlyArray', 0],
  ['Set', 0],
  ['ReadonlySet', 0],
  ['Record', 1],
])

export function isNullish({ type }: Node): boolean {
  return type === 'TSNullKeyword' || type === 'TSUndefinedKeyword'
}

export function withoutBrackets(node: Node): Node {
  return node.type === 'TSParenthesizedType' ? withoutBrackets(node.typeAnnotation) : node
}

/** The members of a union, or else the type alone. */
export function membersOf(node: Node): Node[] {
  const inner = withoutBrackets(node)
  return inner.type === 'TSUnionType' ? inner.types.flatMap(membersOf) : [inner]
}

/** The value of a type such as `'open'` or `-1`. */
export function literalOf({ type, literal }: Node): unknown {
  if (type !== 'TSLiteralType') return undefined
  if (literal.type === 'UnaryExpression') return -Number(literal.argument.value)
  return literal.type === 'TemplateLiteral' ? literal.quasis[0].value.cooked : literal.value
}

export function showType({ source, node }: WrittenType): string {
  const text = source.text.slice(node.start, node.end).replace(/\s+/g, ' ')
  return text.length > 60 ? `${text.slice(0, 60)}…` : text
}

export class TypeReader {
  constructor(private readonly sources: Sources) {}

  async declarationOf({ source, node }: WrittenType): Promise<Declared | undefined> {
    if (node.type !== 'TSTypeReference') return undefined
    return resolveName(this.sources, source, node.typeName)
  }

  /** All that a value of the type may be: the members of its unions, through every alias. */
  async alternativesOf(type: WrittenType): Promise<WrittenType[]> {
    const alternatives: WrittenType[] = []
    for (const node of membersOf(type.node)) {
      const meant = await this.meaningOf({ ...type, node })
      alternatives.push(...(meant ? await this.alternativesOf(meant) : [{ ...type, node }]))
    }
    return alternatives
  }

  /** Where the literals are listed. For `Status | null`, that is the declaration of `Status`. */
  async listOf(type: WrittenType): Promise<WrittenType> {
    const [node, another] = membersOf(type.node).filter((member) => !isNullish(member))
    const meant = node && !another && (await this.meaningOf({ ...type, node }, { toEdit: true }))
    return meant ? this.listOf(meant) : type
  }

  /** The type of the items of a list, or of the values of a record. */
  async memberOf(type: WrittenType, step: string): Promise<WrittenType> {
    const members: WrittenType[] = []
    for (const alternative of await this.alternativesOf(type)) {
      const member = await this.directMemberOf(alternative, step)
      if (member) members.push(member)
    }
    if (members.length > 1)
      throw new NoFix(`${showType(type)} has several lists or records, and any could be meant.`)
    if (!members[0]) throw new NoFix(`The type of its items is not written in ${showType(type)}.`)
    return this.argumentFor(members[0])
  }

  /** The items of `List<Book>` are mended at `Book`, and not for every `List`. */
  private async argumentFor(type: WrittenType): Promise<WrittenType> {
    const isParameter = (await this.declarationOf(type))?.node.type === 'TSTypeParameter'
    const argument = isParameter && (await this.meaningOf(type, { toEdit: true }))
    return argument ? this.argumentFor(argument) : type
  }

  /** What an alias or one of its parameters stands for. Nothing for any other type. */
  private async meaningOf(
    type: WrittenType,
    { toEdit = false } = {},
  ): Promise<WrittenType | undefined> {
    const declared = await this.declarationOf(type)
    if (!declared) return undefined
    const { source, node } = declared
    const argument = type.bindings?.get(node)
    if (argument && toEdit && node.constraint)
      throw new NoFix(`A wider type might break the constraint ${showType(declared)}.`)
    if (node.type !== 'TSTypeAliasDeclaration') return argument

    const depth = (type.depth ?? 0) + 1
    if (depth > MAX_ALIASES) throw new NoFix(`${showType(type)} refers to itself.`)
    const bindings = new Map<Node, WrittenType>()
    for (const [index, parameter] of ((node.typeParameters?.params ?? []) as Node[]).entries()) {
      const given: Node | undefined = type.node.typeArguments?.params[index]
      if (given) bindings.set(parameter, { ...type, node: given })
    }
    return { source, node: node.typeAnnotation, bindings, depth }
  }

  private async directMemberOf(type: WrittenType, step: string): Promise<WrittenType | undefined> {
    const { node } = type
    const at = (inner: Node | undefined): WrittenType | undefined =>
      inner && { ...type, node: inner }
    switch (node.type) {
      case 'TSArrayType':
        return at(step === '[]' ? node.elementType : undefined)
      case 'TSTypeOperator':
        return node.operator === 'readonly'
          ? this.memberOf(at(node.typeAnnotation)!, step)
          : undefined
      case 'TSMappedType':
        return at(node.typeAnnotation ?? undefined)
      case 'TSTypeLiteral':
        return at(indexedType(node.members, step))
      case 'TSTupleType':
        return this.tupleMemberOf(type, step)
    }
    if (node.type !== 'TSTypeReference') return undefined

    const declared = await this.declarationOf(type)
    if (declared?.node.type === 'TSInterfaceDeclaration' && !declared.node.typeParameters) {
      const values = indexedType(declared.node.body.body, step)
      return values && { source: declared.source, node: values }
    }
    if (declared || !node.typeArguments) return undefined
    const { name } = node.typeName
    const given: Node[] = node.typeArguments.params
    if (name === 'Readonly' || name === 'Partial') return this.memberOf(at(given[0])!, step)
    return at(given[MEMBER_ARGUMENT.get(name) ?? -1])
  }

  private async tupleMemberOf(type: WrittenType, step: string): Promise<WrittenType | undefined> {
    const unnamed = (node: Node): Node =>
      node.type === 'TSNamedTupleMember' ? node.elementType : node
    const elements: Node[] = type.node.elementTypes
    const rest = elements.findIndex((element) => element.type === 'TSRestType')
    if (step === '[]') {
      if (rest < 0 || rest < elements.length - 1) return undefined
      return this.memberOf({ ...type, node: unnamed(elements[rest]!.typeAnnotation) }, step)
    }
    const element = elements.slice(0, rest < 0 ? undefined : rest)[Number(step.slice(1, -1))]
    if (!element || !step.startsWith('[')) return undefined
    const node = element.type === 'TSOptionalType' ? element.typeAnnotation : unnamed(element)
    return { ...type, node }
  }
}

/** The `Book` of `{ [id: string]: Book }`. */
function indexedType(members: Node[], step: string): Node | undefined {
  const [signature, another] = members.filter(({ type }) => type === 'TSIndexSignature')
  return step === '[]' && !another ? signature?.typeAnnotation.typeAnnotation : undefined
}
