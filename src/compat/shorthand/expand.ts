import { isRecord } from '../../schema/kinds.js'
import { expandLevel, marksRequired, requiredThemselves } from '../../schema/shorthand.js'

export type Schema = Record<string, unknown>

/** A JSON Schema in which shorthand may stand, or a string such as `'number!'` or `'#foo'`. */
export type Shorthand = string | object

const HOLD_SCHEMAS =
  /^(items|prefixItems|additionalItems|contains|additionalProperties|propertyNames|unevaluated(Items|Properties)|not|if|then|else|allOf|anyOf|oneOf)$/
const HOLD_MAPS =
  /^(properties|patternProperties|definitions|\$defs|dependencies|dependentSchemas)$/

function fromText(text: string): Schema {
  if (text.startsWith('$')) return { $ref: text.slice(1) }
  return text.startsWith('#') ? { $ref: text } : { type: text }
}

function expandMember(member: unknown): unknown {
  return typeof member === 'string' || isRecord(member) ? shorthand(member) : member
}

function withoutMark(property: unknown): unknown {
  if (!isRecord(property) || typeof property.required !== 'boolean') return property
  const { required: _mark, ...rest } = property
  return rest
}

/**
 * Expands all shorthand into plain JSON Schema.
 *
 * @example
 * shorthand({ object: { name: 'string!' } })
 * // { type: 'object', properties: { name: { type: 'string' } }, required: ['name'] }
 */
export function shorthand(source: Shorthand = {}): Schema {
  const written = typeof source === 'string' ? fromText(source) : (source as Schema)
  const schema = expandLevel(written)
  if (schema.properties && Array.isArray(schema.required))
    schema.required = [...schema.required].sort()
  for (const [keyword, value] of Object.entries(schema)) {
    if (HOLD_SCHEMAS.test(keyword)) {
      schema[keyword] = Array.isArray(value) ? value.map(expandMember) : expandMember(value)
    } else if (HOLD_MAPS.test(keyword) && isRecord(value)) {
      const members = Object.entries(value).map(([key, member]) => {
        const expanded = expandMember(member)
        return [key, keyword === 'properties' ? withoutMark(expanded) : expanded]
      })
      schema[keyword] = Object.fromEntries(members)
    }
  }
  if (marksRequired(written)) requiredThemselves.add(schema)
  return schema
}
