import type { LocatedSchema } from '../document.js'
import { isPattern, isStringList } from '../keywords.js'
import { addToAllOf } from '../node-queries.js'
import type { Key, SchemaNode, Unevaluated } from '../node.js'
import { SchemaError } from '../schema-error.js'
import { expandLevel } from '../shorthand.js'
import { accessOf, relaxRequired } from './access.js'
import { annotationsOf } from './annotations.js'
import { activeKeywords, copyAssertions, isFile, kindsFor } from './assertions.js'
import { findEvaluatedMembers } from './evaluated-members.js'
import { applyDiscriminator } from './discriminator.js'
import { hintsFor } from './hints.js'
import type { LinkContext } from './link-context.js'
import { findTag } from './tags.js'
import { UNEVALUATED } from './traverse.js'

type Schema = Record<string, unknown>

/** The keywords whose value is one schema, and the field of the node that each becomes. */
const SINGLE_SCHEMAS = {
  additionalProperties: 'additionalProperties',
  propertyNames: 'propertyNames',
  contains: 'contains',
  not: 'not',
  if: 'if',
  then: 'then',
  else: 'else',
  'x-js-keys': 'mapKeys',
  'x-js-values': 'members',
  'x-js-resolves': 'resolves',
} as const

/** One schema on its way to becoming a node. */
interface Translation {
  /** The schema's keywords that count in its dialect. */
  active: Schema
  node: SchemaNode
  located: LocatedSchema
  context: LinkContext
}

function linkChild({ located, context }: Translation, schema: unknown, ...keys: Key[]): SchemaNode {
  return context.nested(located.document.child(located, schema, ...keys))
}

function linkOne(translation: Translation, keyword: string): SchemaNode {
  return linkChild(translation, translation.active[keyword], keyword)
}

function linkList(translation: Translation, keyword: string): SchemaNode[] {
  const schemas = translation.active[keyword] as unknown[]
  return Array.from(schemas, (schema, index) => linkChild(translation, schema, keyword, index))
}

function translateKinds({ active, node, located }: Translation): void {
  for (const keyword of ['type', 'x-js-type']) {
    const kinds = keyword in active ? kindsFor(keyword, active[keyword], located) : undefined
    if (!kinds) continue
    if (node.kinds) addToAllOf(node, { kinds })
    else node.kinds = kinds
  }
}

/**
 * Whether this is a member of `allOf` in a subtype. In the schema of a property, an item or a body,
 * generators use `allOf` only to put a description or `nullable` beside a reference.
 */
function namesParent({ pointer, document }: LocatedSchema): boolean {
  const holder = /^(.*)\/allOf\/\d+$/.exec(pointer)?.[1]
  if (holder === undefined) return false
  if (!holder) return Boolean(document.label)
  return !/\/(properties\/[^/]*|items|additionalProperties|schema)$/.test(holder)
}

function translateReferences({ active, node, located, context }: Translation): void {
  if ('$ref' in active) {
    const target = context.resolve(active.$ref as string, located)
    Object.assign(node, context.refer(target, { asBase: context.asBase || namesParent(located) }))
  }
  for (const keyword of ['$dynamicRef', '$recursiveRef']) {
    if (!(keyword in active)) continue
    addToAllOf(node, context.refer(context.resolveDynamic(active[keyword] as string, located)))
  }
}

/** Before draft 2020-12, a tuple is a list in `items`, and its rest is `additionalItems`. */
function translateItems(translation: Translation): void {
  const { active, node, located } = translation
  if (Array.isArray(active.items)) {
    if (located.dialect.draft === 2020) {
      throw new SchemaError('In draft 2020-12 a tuple is "prefixItems", not "items".')
    }
    node.prefixItems = linkList(translation, 'items')
    if ('additionalItems' in active) node.items = linkOne(translation, 'additionalItems')
  } else {
    if (active.prefixItems) node.prefixItems = linkList(translation, 'prefixItems')
    if ('items' in active) node.items = linkOne(translation, 'items')
  }
}

function translateProperties(translation: Translation): void {
  const { active, node } = translation
  for (const keyword of ['properties', 'patternProperties'] as const) {
    if (!active[keyword]) continue
    // Without a prototype, `__proto__` and `constructor` are keys like any other.
    const members = Object.create(null) as Record<string, SchemaNode>
    node[keyword] = members
    for (const [key, member] of Object.entries(active[keyword] as Schema)) {
      if (keyword === 'patternProperties' && !isPattern(key)) {
        throw new SchemaError(
          `${JSON.stringify(key)} in "patternProperties" is no regular expression.`,
        )
      }
      members[key] = linkChild(translation, member, keyword, key)
    }
  }
}

/** Each dependency becomes "if the object has this key, then …". */
function translateDependencies(translation: Translation): void {
  const { active, node } = translation
  for (const keyword of ['dependencies', 'dependentRequired', 'dependentSchemas']) {
    for (const [key, needs] of Object.entries((active[keyword] ?? {}) as Schema)) {
      if ((keyword === 'dependentRequired' || Array.isArray(needs)) && !isStringList(needs)) {
        throw new SchemaError(
          `"${keyword}" must give a list of property names for ${JSON.stringify(key)}.`,
        )
      }
      const then = isStringList(needs)
        ? { required: needs, requiredBy: key }
        : linkChild(translation, needs, keyword, key)
      addToAllOf(node, { if: { kinds: ['object'], required: [key] }, then })
    }
  }
}

function translateUnions(translation: Translation): void {
  const { active, node, context } = translation
  for (const keyword of ['anyOf', 'oneOf'] as const) {
    if (!active[keyword]) continue
    // A node has one tag, so a second union gets a node of its own.
    const holder: SchemaNode = node.anyOf ? {} : node
    const branches = linkList(translation, keyword)
    holder[keyword] = branches
    if (holder !== node) addToAllOf(node, holder)
    context.afterLinking(() => {
      const tag = findTag(branches)
      if (tag) holder.tag = tag
    })
  }
}

function translateUnevaluated(translation: Translation): void {
  const { active, node, located, context } = translation
  for (const keyword of UNEVALUATED) {
    if (!(keyword in active)) continue
    const unevaluated: Unevaluated = { node: linkOne(translation, keyword), evaluated: [] }
    node[keyword] = unevaluated
    context.afterLinking(() => {
      unevaluated.evaluated = findEvaluatedMembers(node, keyword)
      // Only since 2020-12 does `contains` evaluate the items that it matches.
      if (located.dialect.draft !== 2019) return
      for (const members of unevaluated.evaluated) delete members.contains
    })
  }
}

function allowNull(node: SchemaNode): SchemaNode {
  const { refTarget, allOf, anyOf, oneOf, not } = node
  const othersMayRefuseNull =
    refTarget || allOf || anyOf || oneOf || not || node.if || node.enum || 'const' in node
  if (!node.kinds || othersMayRefuseNull) return { anyOf: [node, { kinds: ['null'] }] }
  node.kinds = [...node.kinds, 'null']
  return node
}

/** Translates one schema object of any dialect into a node. */
export function translate(
  source: Schema,
  located: LocatedSchema,
  context: LinkContext,
): SchemaNode {
  const { dialect } = located
  const schema = dialect.shorthand ? expandLevel(source) : source
  for (const hint of hintsFor(schema, dialect, context.isCustom)) context.hint(hint)
  const active = activeKeywords(schema, located, context)
  const node: SchemaNode = {}
  const translation: Translation = { active, node, located, context }

  copyAssertions(node, active)
  // First, since later steps add to it.
  if (active.allOf) node.allOf = linkList(translation, 'allOf')
  translateKinds(translation)
  if (node.kinds?.includes('string') && isFile(schema, dialect)) node.kinds.push('Blob')
  if (schema.writeOnly === true || schema.format === 'password') node.secret = true
  translateReferences(translation)
  for (const [keyword, field] of Object.entries(SINGLE_SCHEMAS)) {
    if (keyword in active) node[field] = linkOne(translation, keyword)
  }
  translateItems(translation)
  translateProperties(translation)
  if (dialect.openApiDocument && (node.required || node.allOf))
    context.afterLinking(() => relaxRequired(node))
  translateDependencies(translation)
  translateUnions(translation)
  if (dialect.openApi && !('$ref' in active)) applyDiscriminator(node, located, context)
  translateUnevaluated(translation)

  const custom = Object.entries(schema).filter(([keyword]) => context.isCustom(keyword))
  if (custom.length) node.custom = Object.fromEntries(custom)

  // These are about the property as a whole, so they also go on the union that `nullable` may make.
  const access = dialect.openApiDocument ? accessOf(schema) : undefined
  const notes = { ...annotationsOf(schema, located, context), ...(access && { access }) }
  Object.assign(node, notes)
  const nullable = dialect.openApi && (schema.nullable === true || schema['x-nullable'] === true)
  return nullable ? Object.assign(allowNull(node), notes) : node
}
