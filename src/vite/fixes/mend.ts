// Decides what mends one lie in TypeScript source, or why nothing safely does.
import type { FixTarget } from '../../devtools/fix-protocol.js'
import type { Node } from '../../syntax/nodes.js'
import { insertion, literalCode, type Edit, type Literal } from './edits.js'
import { findField, keyOf, ownName } from './find-field.js'
import { anotherKind, NoFix } from './no-fix.js'
import { limitsOf } from './overrides.js'
import { ancestorsOf, type Source, type Sources } from './sources.js'
import { ownerOf, type Declared } from './type-names.js'
import { literalOf, showType, TypeReader, type WrittenType } from './written-types.js'

/** An edit to a property's name, or one more value for a type. Several values may go to one type. */
export type Change = { source: Source; node: Node } & ({ edit: Edit } | { allow: Literal })

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u
const ALREADY =
  'Either it has been mended, or a type that is made from it, as with Required or NonNullable, takes that back.'

/** The `Book[]` of `books: [] as Book[]`, as in a store's state. */
function assertedType({ value }: Node): Node | undefined {
  const type: Node | undefined = value?.type === 'TSAsExpression' ? value.typeAnnotation : undefined
  return type?.typeName?.name === 'const' ? undefined : type
}

function assertDeclaresData(property: Node, { got }: FixTarget): void {
  if (property.type === 'Property' && (got === 'missing' || !assertedType(property)))
    throw new NoFix('Its type is inferred from a value, such as a default or a schema. Edit that.')
  const isMethod = /Method/.test(property.type)
  if (isMethod) throw new NoFix('It is a method or an accessor, which data does not have.')
}

function makeOptional(source: Source, property: Node): Edit {
  const key = keyOf(property)
  if (property.optional || key.optional) throw new NoFix(`It is optional already. ${ALREADY}`)
  if (/AccessorProperty/.test(property.type)) throw new NoFix('An accessor cannot be optional.')
  if (property.type === 'TSParameterProperty') {
    const parameters: Node[] = ancestorsOf(property)[0]!.params
    const isRequired = (node: Node): boolean =>
      !node.optional && !/^(AssignmentPattern|RestElement)$/.test(node.type)
    const later = parameters.slice(parameters.indexOf(property) + 1)
    if (key !== property.parameter || later.some((each) => isRequired(each.parameter ?? each)))
      throw new NoFix(
        "It is a constructor's parameter, which cannot be optional with a default or before a required one.",
      )
    return insertion(key.typeAnnotation?.start ?? key.end, '?')
  }
  if (!property.definite) return insertion(key.end, '?')
  // `shelf!: string` says that it is always there.
  const start = source.text.lastIndexOf('!', property.typeAnnotation.start)
  return { start, end: start + 1, text: '?' }
}

function rename(source: Source, property: Node, name: string): Edit {
  if (property.type !== 'TSPropertySignature')
    throw new NoFix("To rename a class's property changes what the program does.")
  const holder = ancestorsOf(property)[0]!
  const siblings: Node[] = holder.members ?? holder.body
  if (siblings.some((sibling) => ownName(sibling) === name))
    throw new NoFix(`The type has ${JSON.stringify(name)} already.`)
  const key = keyOf(property)
  const isBare = key.type === 'Identifier' && IDENTIFIER.test(name)
  return { start: key.start, end: key.end, text: isBare ? name : literalCode(name, source, key) }
}

function typeOf(source: Source, property: Node): WrittenType {
  const annotation: Node | null = property.typeAnnotation ?? keyOf(property).typeAnnotation
  const node = annotation?.typeAnnotation ?? assertedType(property)
  if (!node) throw new NoFix('Its type is not written out. Give it one first.')
  return { source, node }
}

async function allows(
  reader: TypeReader,
  type: WrittenType,
  value: 'Null' | 'Undefined',
): Promise<boolean> {
  const keywords = [`TS${value}Keyword`, 'TSAnyKeyword', 'TSUnknownKeyword']
  return (await reader.alternativesOf(type)).some(({ node }) => keywords.includes(node.type))
}

async function assertWithinLimits(
  sources: Sources,
  property: Declared,
  got: 'missing' | 'null',
): Promise<void> {
  const reader = new TypeReader(sources)
  for (const { source, node } of await limitsOf(sources, property)) {
    if (!node.typeAnnotation) continue
    const isIndex = node.type === 'TSIndexSignature'
    const fits =
      got === 'missing' && !isIndex
        ? node.optional
        : await allows(reader, typeOf(source, node), got === 'null' ? 'Null' : 'Undefined')
    if (fits) continue
    const owner = ownerOf(node)?.id.name ?? 'its type'
    const limit = isIndex ? `the index signature of ${owner}` : `${owner}.${ownName(node)}`
    throw new NoFix(`It must also fit ${limit}, which does not allow that. Widen that first.`)
  }
}

async function allowNull(reader: TypeReader, type: WrittenType): Promise<Change> {
  if (await allows(reader, type, 'Null')) throw new NoFix(`It allows null already. ${ALREADY}`)
  return { source: type.source, node: type.node, allow: null }
}

/** Why a literal cannot be added to a type that lists none of its kind. */
async function whyUnlisted(
  reader: TypeReader,
  alternatives: WrittenType[],
  { got, literal }: FixTarget,
): Promise<NoFix> {
  const shown = JSON.stringify(literal)
  for (const type of alternatives) {
    const declared = (await reader.declarationOf(type))?.node
    if (declared?.type === 'TSEnumDeclaration')
      return new NoFix(`${declared.id.name} is an enum, so ${shown} needs a name. Add it there.`)
    if (declared?.type === 'TSTypeParameter')
      return new NoFix(
        `Its values come from the type argument ${showType(type)}. Add ${shown} there.`,
      )
    if (
      !declared &&
      /^TS(TypeReference|IndexedAccessType|TypeOperator|TypeQuery)$/.test(type.node.type)
    )
      return new NoFix(`Its values come from ${showType(type)}. Add ${shown} there.`)
  }
  return anotherKind(got)
}

async function allowLiteral(
  reader: TypeReader,
  type: WrittenType,
  target: FixTarget,
): Promise<Change> {
  const literal = target.literal!
  const alternatives = await reader.alternativesOf(type)
  const listed = alternatives
    .map(({ node }) => literalOf(node))
    .filter((value) => typeof value === typeof literal)
  if (!listed.length) throw await whyUnlisted(reader, alternatives, target)
  if (listed.includes(literal))
    throw new NoFix(`It allows ${JSON.stringify(literal)} already. ${ALREADY}`)
  if (listed.length === 1 && alternatives.length === 1)
    throw new NoFix(
      'It has a single value, as the tag of a union does. Another value probably needs a type of its own.',
    )
  const { source, node } = await reader.listOf(type)
  return { source, node, allow: literal }
}

/** Throws `NoFix` where there is no safe change. */
export async function changeFor(sources: Sources, target: FixTarget): Promise<Change> {
  const { got, literal, renameTo } = target
  const source = sources.read(target.declaredAt.file)
  const { property, steps } = findField(source, target)
  assertDeclaresData(property, target)
  if (!steps.length && renameTo === undefined && (got === 'missing' || got === 'null'))
    await assertWithinLimits(sources, { source, node: property }, got)

  if (renameTo !== undefined || got === 'missing') {
    if (steps.length)
      throw new NoFix(
        'It is an item of a list or a record, with no declaration of its own to edit.',
      )
    const edit =
      renameTo === undefined ? makeOptional(source, property) : rename(source, property, renameTo)
    return { source, node: property, edit }
  }

  const reader = new TypeReader(sources)
  let type = typeOf(source, property)
  for (const step of steps) type = await reader.memberOf(type, step)
  if (got === 'null') return allowNull(reader, type)
  if (literal === undefined) throw anotherKind(got)
  return allowLiteral(reader, type, target)
}
