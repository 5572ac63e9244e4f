import type { LocatedSchema } from '../document.js'
import { inDialect, isPattern, isStringList, KEYWORDS, wrongShape } from '../keywords.js'
import { JSON_TYPES, kinds, type Kind } from '../kinds.js'
import type { SchemaNode } from '../node.js'
import { SchemaError } from '../schema-error.js'
import { expandLevel } from '../shorthand.js'
import { didYouMean } from '../spelling.js'
import { findEvaluatedMembers } from './evaluated-members.js'
import { applyDiscriminator } from './discriminator.js'
import { hintsFor } from './hints.js'
import { findTag } from './tags.js'
import { UNEVALUATED } from './traverse.js'

type Schema = Record<string, unknown>

/** What translating one schema needs from the linker. */
export interface LinkContext {
  nested(place: LocatedSchema): SchemaNode
  refer(target: LocatedSchema): SchemaNode
  resolve(reference: string, from: LocatedSchema): LocatedSchema
  resolveDynamic(reference: string, from: LocatedSchema): LocatedSchema
  /** For work that looks into referenced schemas, which may be unfinished until then. */
  afterLinking(work: () => void): void
  hint(text: string): void
  isCustom(keyword: string): boolean
}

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

/** The keywords that count in the place's dialect, with their values checked. */
function activeKeywords(schema: Schema, { dialect }: LocatedSchema): Schema {
  const refOnly = dialect.refStandsAlone && schema.$ref !== undefined
  const active: Schema = {}
  for (const [keyword, value] of Object.entries(refOnly ? { $ref: schema.$ref } : schema)) {
    if (!inDialect(keyword, dialect) || (value === undefined && keyword !== 'const')) continue
    // The shorthand's mark on a property, which OpenAPI files also have by mistake.
    if (keyword === 'required' && typeof value === 'boolean' && !dialect.draft) continue
    const shape = wrongShape(keyword, value)
    if (shape) throw new SchemaError(`"${keyword}" must be ${shape}.`)
    active[keyword] = value
  }
  return active
}

function kindsFor(keyword: string, value: unknown, { dialect }: LocatedSchema): Kind[] | undefined {
  const names = [value].flat() as string[]
  const known = keyword === 'type' ? JSON_TYPES : Object.keys(kinds)
  if (names.includes('file') && !dialect.shorthand && dialect.openApi) return undefined
  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined) {
    const advice =
      didYouMean(unknown, known) ||
      (dialect.shorthand && keyword === 'type'
        ? ` For a named type, write ${JSON.stringify(unknown)} in place of the whole schema.`
        : '')
    throw new SchemaError(
      `"${keyword}" must be one of ${known.join(', ')}, not ${JSON.stringify(unknown)}.${advice}`,
    )
  }
  return names.map((name) => (keyword === 'type' && name === 'number' ? 'finite' : (name as Kind)))
}

function copyAssertions(node: SchemaNode, active: Schema): void {
  const target = node as Schema
  for (const [keyword, value] of Object.entries(active)) {
    const copied = KEYWORDS.get(keyword)!.asserts || /^(min|max)Contains$/.test(keyword)
    if (copied && keyword !== 'type') target[keyword] = value
  }
  for (const [exclusive, inclusive] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    // Draft 4 and OpenAPI 3.0 make it a flag on the inclusive keyword.
    const flag = target[exclusive]
    if (typeof flag !== 'boolean') continue
    delete target[exclusive]
    if (!flag || target[inclusive] === undefined) continue
    target[exclusive] = target[inclusive]
    delete target[inclusive]
  }
  // Ajv keeps formats in a plain object, where it would find `constructor`.
  if (typeof node.format === 'string' && node.format in Object.prototype) delete node.format
}

function allowNull(node: SchemaNode): SchemaNode {
  const { refTarget, allOf, anyOf, oneOf, not, enum: values } = node
  if (
    node.kinds &&
    !(refTarget || allOf || anyOf || oneOf || not || values || node.if || 'const' in node)
  ) {
    node.kinds = [...node.kinds, 'null']
    return node
  }
  return { anyOf: [node, { kinds: ['null'] }] }
}

/** Translates one schema object of any dialect into a node. */
export function translate(source: Schema, place: LocatedSchema, context: LinkContext): SchemaNode {
  const { dialect, document } = place
  const schema = dialect.shorthand ? expandLevel(source) : source
  for (const hint of hintsFor(schema, Boolean(dialect.shorthand), context.isCustom))
    context.hint(hint)
  const active = activeKeywords(schema, place)
  const node: SchemaNode = {}
  const also = (part: SchemaNode): unknown => (node.allOf ??= []).push(part)
  const child = (value: unknown, ...keys: (string | number)[]): SchemaNode =>
    context.nested(document.child(place, value, ...keys))
  const one = (keyword: string): SchemaNode => child(active[keyword], keyword)
  const list = (keyword: string): SchemaNode[] =>
    Array.from(active[keyword] as unknown[], (member, index) => child(member, keyword, index))

  copyAssertions(node, active)
  if (active.allOf) node.allOf = list('allOf')
  for (const keyword of ['type', 'x-js-type']) {
    const allowed = keyword in active ? kindsFor(keyword, active[keyword], place) : undefined
    if (allowed && node.kinds) also({ kinds: allowed })
    else if (allowed) node.kinds = allowed
  }
  if (schema.writeOnly === true || schema.format === 'password') node.secret = true

  if ('$ref' in active)
    Object.assign(node, context.refer(context.resolve(active.$ref as string, place)))
  for (const keyword of ['$dynamicRef', '$recursiveRef']) {
    if (keyword in active)
      also(context.refer(context.resolveDynamic(active[keyword] as string, place)))
  }
  for (const [keyword, target] of Object.entries(SINGLE_SCHEMAS)) {
    if (keyword in active) node[target] = one(keyword)
  }

  if (Array.isArray(active.items)) {
    if (dialect.draft === 2020)
      throw new SchemaError('In draft 2020-12 a tuple is "prefixItems", not "items".')
    node.prefixItems = list('items')
    if ('additionalItems' in active) node.items = one('additionalItems')
  } else {
    if (active.prefixItems) node.prefixItems = list('prefixItems')
    if ('items' in active) node.items = one('items')
  }

  for (const keyword of ['properties', 'patternProperties'] as const) {
    if (!active[keyword]) continue
    const members = (node[keyword] = Object.create(null) as Record<string, SchemaNode>)
    for (const [key, member] of Object.entries(active[keyword] as Schema)) {
      if (keyword === 'patternProperties' && !isPattern(key)) {
        throw new SchemaError(
          `${JSON.stringify(key)} in "patternProperties" is no regular expression.`,
        )
      }
      members[key] = child(member, keyword, key)
    }
  }
  if (dialect.openApi && dialect.refStandsAlone && Array.isArray(node.required)) {
    // Up to OpenAPI 3.0, a write-only property is required in requests alone, and replies lack it.
    const properties = (active.properties ?? {}) as Record<string, Schema | undefined>
    node.required = node.required.filter((key) => properties[key]?.writeOnly !== true)
  }

  for (const keyword of ['dependencies', 'dependentRequired', 'dependentSchemas']) {
    for (const [key, needs] of Object.entries((active[keyword] ?? {}) as Schema)) {
      if ((keyword === 'dependentRequired' || Array.isArray(needs)) && !isStringList(needs)) {
        throw new SchemaError(
          `"${keyword}" must give a list of property names for ${JSON.stringify(key)}.`,
        )
      }
      const then = isStringList(needs)
        ? { required: needs, requiredBy: key }
        : child(needs, keyword, key)
      also({ if: { kinds: ['object'], required: [key] }, then })
    }
  }

  for (const keyword of ['anyOf', 'oneOf'] as const) {
    if (!active[keyword]) continue
    // A node has one tag, so a second union gets a node of its own.
    const holder: SchemaNode = node.anyOf ? {} : node
    const branches = (holder[keyword] = list(keyword))
    if (holder !== node) also(holder)
    context.afterLinking(() => {
      const tag = findTag(branches)
      if (tag) holder.tag = tag
    })
  }
  if (dialect.openApi && !('$ref' in active)) applyDiscriminator(node, schema, place, context)

  for (const keyword of UNEVALUATED) {
    if (!(keyword in active)) continue
    const unevaluated = (node[keyword] = {
      node: one(keyword),
      evaluated: [] as ReturnType<typeof findEvaluatedMembers>,
    })
    context.afterLinking(() => {
      unevaluated.evaluated = findEvaluatedMembers(node, keyword)
      // Only since 2020-12 does `contains` evaluate the items that it matches.
      if (dialect.draft === 2019) for (const cover of unevaluated.evaluated) delete cover.contains
    })
  }

  const custom = Object.entries(schema).filter(([keyword]) => context.isCustom(keyword))
  if (custom.length) node.custom = Object.fromEntries(custom)

  const nullable = dialect.openApi && (schema.nullable === true || schema['x-nullable'] === true)
  return nullable ? allowNull(node) : node
}
