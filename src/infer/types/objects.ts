import type { Kind } from '../../schema/kinds.js'
import * as ts from '../compiler/typescript.js'
import { isBrand, mayBeBrand } from './brands.js'
import { isPublicField } from './check-depth.js'
import type { Conversion, SchemaPlace } from './conversion.js'
import type { Schema } from './definitions.js'
import { formsOf, type Form } from './forms.js'
import { enumKeyNames } from './mapped-types.js'
import { whyMisleading } from './misleading.js'
import { keyPattern } from './patterns.js'
import type { TypeReader } from './reader.js'
import { isWrittenAsPresent } from './required-keys.js'
import { constrain } from './tags.js'
import { ofKinds } from './unions.js'

/** How many properties of a package's type are checked, those of the types inside it included. */
const MAX_PACKAGE_PROPERTIES = 300
/** How far a type is searched for data before it passes for a client. */
const MAX_CLIENT_DEPTH = 6
const MAX_CLIENT_BRANCHES = 3

/** The schema of an interface, an object type or the fields of a class. */
export function objectSchema(converter: Conversion, form: Form, place: SchemaPlace): Schema {
  const { reader } = converter
  const { type } = form
  const at = { ...place }
  const all = reader.propertiesOf(type).filter((member) => !isBrand(reader, member))
  if (!all.length) {
    const schema = schemaWithoutProperties(converter, type, at)
    if (schema) return schema
  }
  if (all.some((member) => reader.packageOf(member)))
    at.budget ??= { properties: MAX_PACKAGE_PROPERTIES }

  const affordable = withinBudget(converter, all, at)
  reader.fetchTypes(affordable)
  const members = affordable.filter((member) => isChecked(reader, form, member))
  if (form.is === 'fields' && (form.of === 'package' || members.length < affordable.length)) {
    const what = form.of === 'class' ? 'public fields' : 'data fields that are present'
    converter.note(at, `only the ${what} are checked`)
  } else if (members.length < affordable.length) converter.note(at, 'getters are not checked')

  const kinds = kindsOf(reader, form, affordable)
  const schema: Schema =
    kinds.length === 1 && kinds[0] === 'object' ? { type: 'object' } : ofKinds(kinds)
  const properties: Record<string, Schema> = Object.create(null)
  const required: string[] = []
  for (const member of members) {
    const property = readProperty(converter, { owner: form, member }, at)
    properties[member.name] = property.schema
    if (property.isRequired) required.push(member.name)
  }
  if (members.length) schema.properties = properties
  if (required.length) schema.required = required
  // An index signature would apply to the properties that were left out, too.
  if (members.length === all.length) Object.assign(schema, indexKeywords(converter, type, at))
  const keyNames = enumKeyNames(reader, type)
  if (Object.keys(keyNames).length) schema['x-keyNames'] = keyNames
  return schema
}

/** For `{}` and `Record<string, any>`, which far more than plain objects fit. */
function schemaWithoutProperties(
  converter: Conversion,
  type: ts.Type,
  at: SchemaPlace,
): Schema | undefined {
  const { reader } = converter
  const indexes = type.getIndexInfos()
  const kinds = reader.otherKinds(type)
  if (!indexes.length && kinds.includes('string')) {
    converter.note(at, '{} is only checked to be present')
    return ofKinds(['nonNullish'])
  }
  const takesAll = indexes.every(({ valueType }) => reader.is(valueType, 'Any'))
  if (!takesAll || !kinds.includes('function')) return undefined
  converter.note({ ...at, path: `${at.path}[]` }, 'any is not checked')
  return ofKinds(['nonPrimitive'])
}

/** The app's own properties, and as many of a package's as the budget allows. */
function withinBudget(converter: Conversion, members: ts.Symbol[], at: SchemaPlace): ts.Symbol[] {
  const { budget } = at
  if (!budget) return members
  const kept: ts.Symbol[] = []
  for (const member of members) {
    const isFree = converter.reader.isOwn(member)
    if (!isFree && budget.properties === 0) continue
    if (!isFree) budget.properties--
    kept.push(member)
  }
  if (kept.length < members.length)
    converter.note(at, "a package's type of this size is checked only in part")
  return kept
}

function isChecked(reader: TypeReader, owner: Form, member: ts.Symbol): boolean {
  const declaration = reader.declarationOf(member)
  const isInClass = declaration && ts.isClassLikeDeclaration(declaration.parent)
  if (declaration && ts.isAccessorDeclaration(declaration)) return false
  if (owner.is !== 'fields') return true
  if (owner.of === 'class')
    return isInClass || !declaration || ts.isParameterDeclaration(declaration)
      ? isPublicField(reader, member)
      : true

  const forms = formsOf(reader, [reader.typeOf(member)])
  const isBehaviour = (form: Form): boolean =>
    form.is === 'kind' && (form.kind === 'function' || Boolean(form.note))
  return forms.some(({ type }) => !reader.isNullish(type)) && !forms.some(isBehaviour)
}

function readProperty(
  converter: Conversion,
  { owner, member }: { owner: Form; member: ts.Symbol },
  around: SchemaPlace,
): { schema: Schema; isRequired: boolean } {
  const { reader, tags } = converter
  const at = { ...around, path: `${around.path}.${member.name}` }
  const types = [reader.typeOf(member)]
  const declaration = reader.declarationOf(member)
  const isOptional = reader.isOptional(member)

  const isInferred =
    declaration &&
    (ts.isObjectLiteralExpression(declaration.parent) ||
      (ts.isPropertyDeclaration(declaration) && !declaration.type))
  const excuse = whyMisleading(reader, member, {
    types,
    isInitial: Boolean(isInferred && !isOptional),
  })
  if (excuse) {
    converter.note(at, excuse)
    return { schema: {}, isRequired: false }
  }

  converter.learnAliases((declaration as { type?: ts.Node } | undefined)?.type)
  const bare = converter.schemaOf(types, at, { inProperty: true })
  const schema = converter.located(
    constrain(bare, tags.ofProperty(owner.type, member)),
    declaration,
    at,
  )
  const mayLack =
    isOptional ||
    // What every object inherits, such as `toString`, satisfies the compiler but counts as absent.
    member.name in Object.prototype ||
    (owner.is === 'fields' && owner.of === 'package' && !declaration) ||
    isAssignedLater(declaration) ||
    takesUndefined(reader, types) ||
    !(reader.strict || (converter.requiresKeys && isWrittenAsPresent(reader, declaration))) ||
    mayBeBrand(reader, owner.type, member)
  return { schema, isRequired: !mayLack }
}

/** `id!: number` says that the field is absent until someone sets it. */
function isAssignedLater(declaration: ts.Node | undefined): boolean {
  if (!declaration || !ts.isPropertyDeclaration(declaration)) return false
  return declaration.postfixToken?.kind === ts.SyntaxKind.ExclamationToken
}

function takesUndefined(reader: TypeReader, types: readonly ts.Type[]): boolean {
  const fits = ({ is, type }: Form): boolean => is === 'unchecked' || reader.is(type, 'Undefined')
  return formsOf(reader, types).some(fits)
}

function indexKeywords(converter: Conversion, type: ts.Type, at: SchemaPlace): Schema {
  const { reader } = converter
  const keywords: Schema = {}
  for (const { keyType, valueType } of type.getIndexInfos()) {
    if (reader.is(keyType, 'ESSymbolLike')) continue
    const place = { ...at, path: `${at.path}[]` }
    const values = converter.schemaOf([valueType], place, { inProperty: true })
    if (!Object.keys(values).length) continue
    const pattern = keyPattern(reader, keyType)
    if (reader.is(keyType, 'String')) keywords.additionalProperties = values
    else if (pattern)
      keywords.patternProperties = { ...(keywords.patternProperties as Schema), [pattern]: values }
    else converter.note(at, `the values under ${reader.textOf(keyType)} are not checked`)
  }
  return keywords
}

/** The kinds of value that may stand for an object type. */
function kindsOf(reader: TypeReader, { is, type }: Form, members: ts.Symbol[]): Kind[] {
  const kinds = new Set<Kind>(['object', ...reader.otherKinds(type)])
  // A tuple has its indexes and an exact length, and a class or an HTTP client has methods.
  if (members.some(({ name }) => /^(\d+|length)$/.test(name))) kinds.add('array')
  const needed = members.filter((member) => !reader.isOptional(member))
  const isMethod = (member: ts.Symbol): boolean => reader.isCallable(reader.typeOf(member))
  if (is === 'object' && (needed.length ? needed : members).some(isMethod)) kinds.add('function')
  if (is === 'object' && isTreeOfMethods(reader, type)) kinds.add('function')
  return [...kinds]
}

/**
 * Whether it has methods further down and no data, as `api.users.list()` has. Such a client is often
 * a Proxy of a function. A type with data is told by its first primitive, so this costs little.
 */
function isTreeOfMethods(reader: TypeReader, type: ts.Type, depth = 0): boolean {
  if (reader.isCallable(type)) return true
  const [form, ...others] = formsOf(reader, [type]).filter((each) => !reader.isNullish(each.type))
  if (!form || others.length || depth > MAX_CLIENT_DEPTH) return false
  // A package's own object with methods, as a procedure of tRPC is.
  if (form.is === 'kind') return form.kind === 'function' || form.kind === 'nonPrimitive'
  if (form.is !== 'object') return false
  const members = reader.propertiesOf(form.type).slice(0, MAX_CLIENT_BRANCHES)
  const indexes = form.type.getIndexInfos()
  const goesOn = (member: ts.Type): boolean => isTreeOfMethods(reader, member, depth + 1)
  return (
    members.length + indexes.length > 0 &&
    members.every((member) => goesOn(reader.typeOf(member))) &&
    indexes.every(({ valueType }) => goesOn(valueType))
  )
}
