// Questions about mapped types: `{ [K in keyof T]: … }`.
import * as ts from '../compiler/typescript.js'
import type { TypeReader } from './reader.js'

/** Vue's types that copy an object type to unwrap its refs, and lose its name on the way. */
const VUE_COPIES = ['UnwrapRefSimple', 'DeepReadonly']

/** The `T` of a mapped type whose values are made from `T[K]`. */
function sourceOf(type: ts.MappedType): ts.Type | undefined {
  const template = type.getTemplateType()
  const candidates = template.isUnionType()
    ? template.getTypes()
    : template.isConditionalType()
      ? [template.getCheckType(), template.getTrueType()]
      : [template]
  return candidates.find((candidate) => candidate.isIndexedAccessType())?.getObjectType()
}

function declarationOf(type: ts.MappedType): ts.MappedTypeNode | undefined {
  const node = type.getSymbol()?.declarations[0]?.resolve() as ts.Node | undefined
  return node && ts.isMappedTypeNode(node) ? node : undefined
}

function isVues(reader: TypeReader, type: ts.Type): boolean {
  return reader.packageOf(type.getSymbol()) === '@vue/reactivity'
}

/** The type that Vue's `UnwrapRef` or `DeepReadonly` made this one from, or else the type itself. */
export function beforeUnwrapping(reader: TypeReader, type: ts.Type): ts.Type {
  if (!type.isMappedType() || !isVues(reader, type)) return type
  const alias = ts.findAncestor(declarationOf(type), ts.isTypeAliasDeclaration)
  const source = alias && VUE_COPIES.includes(alias.name.text) ? sourceOf(type) : undefined
  return source && !reader.is(source, 'Unknown') ? beforeUnwrapping(reader, source) : type
}

/** Whether its keys depend on a type parameter, so that its listed members are only a guess. */
export function hasOpenKeys(reader: TypeReader, type: ts.Type): boolean {
  const isOpen = (keys: ts.Type): boolean =>
    keys.isUnionType() || keys.isIntersectionType()
      ? keys.getTypes().some(isOpen)
      : reader.is(keys, 'InstantiableNonPrimitive', 'Index')
  return type.isMappedType() && isOpen(type.getConstraintType())
}

/**
 * False where a mapped type has given another type's property a new meaning, as the errors of a
 * form do with its fields. The JSDoc tags of the field then say nothing about the property.
 */
export function keepsMeaning(reader: TypeReader, owner: ts.Type, name: string): boolean {
  if (!reader.hasMembers(owner) || !reader.propertyOf(owner, name)) return true
  const keeps = (type: ts.Type): boolean => keepsMeaning(reader, type, name)
  if (owner.isIntersectionType()) return owner.getTypes().every(keeps)

  if (owner.isMappedType()) {
    const values = declarationOf(owner)?.type
    const copies = isVues(reader, owner) || Boolean(values && ts.isIndexedAccessTypeNode(values))
    const source = sourceOf(owner) ?? keysOwner(owner)
    return copies && (!source || keeps(source))
  }
  const declaration = reader.declarationOf(owner.getSymbol())
  if (declaration && ts.isObjectLiteralExpression(declaration)) {
    return declaration.properties
      .filter(ts.isSpreadAssignment)
      .every(({ expression }) => keeps(reader.checker.getTypeAtLocation(expression)))
  }
  return (owner.getBaseTypes() ?? []).every(keeps)
}

/** The `T` of a generic alias such as `ToRefs<T>`. */
function keysOwner(type: ts.MappedType): ts.Type | undefined {
  return type.getAliasTypeArguments()[0]
}

/** For a record whose keys are an enum's members, the name of the member behind each key. */
export function enumKeyNames(reader: TypeReader, type: ts.Type): Record<string, string> {
  const keys = reader.partsOf(type).flatMap((part) => {
    if (!part.isMappedType() || part.getNameType()) return []
    const constraint = part.getConstraintType()
    return constraint.isUnionType() ? constraint.getTypes() : [constraint]
  })
  const names = keys.flatMap((key) =>
    key.isLiteralType() && reader.is(key, 'EnumLiteral') ? [[key.value, reader.textOf(key)]] : [],
  )
  return Object.fromEntries(names)
}
