import { isRecord } from './kinds.js'

type Schema = Record<string, unknown>

/**
 * In shorthand, `required: true` marks a property as required. Once that property's schema is
 * expanded, `required` may be taken by the list of its own properties, so the mark is kept here.
 * It is module state because users hold the expanded schemas, and may nest them in others later.
 */
export const requiredThemselves = /* @__PURE__ */ new WeakSet<object>()

/** Whether it is an expression that ends in "!". */
function isMarked(text: unknown): text is string {
  return typeof text === 'string' && text.trimEnd().endsWith('!')
}

/** Whether a property's schema says that the property is required. */
export function marksRequired(property: unknown): boolean {
  if (!isRecord(property)) return isMarked(property)
  return (
    requiredThemselves.has(property) ||
    property.required === true ||
    isMarked(property.type) ||
    isMarked(property.$ref)
  )
}

function isBound(value: unknown): boolean {
  return typeof value === 'number' || value === null || value === undefined || isRecord(value)
}

function isBounds(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.length > 0 && isBound(value[0]) && isBound(value[1])
}

/**
 * Expands the shorthand of one schema object, not of those nested in it. A keyword is left alone
 * unless its value has the shorthand's shape, and so is `required: true`, which the parent reads.
 */
export function expandLevel(source: Schema): Schema {
  const schema = { ...source }
  const set = (keyword: string, value: unknown): void => {
    if (value !== null && value !== undefined) schema[keyword] = value
  }

  for (const keyword of ['type', '$ref']) {
    const text = schema[keyword]
    if (!isMarked(text)) continue
    schema[keyword] = text.trimEnd().slice(0, -1)
    schema.required ??= true
  }
  if (isRecord(schema.object)) {
    schema.type ??= 'object'
    schema.properties = { ...(schema.properties as object), ...schema.object }
    delete schema.object
  }
  if (schema.array && ['string', 'object', 'function'].includes(typeof schema.array)) {
    schema.type ??= 'array'
    schema.items = schema.array
    delete schema.array
  }
  if (isBounds(schema.range)) {
    const [min, max, minInclusive = true, maxInclusive = true] = schema.range
    set(minInclusive ? 'minimum' : 'exclusiveMinimum', min)
    set(maxInclusive ? 'maximum' : 'exclusiveMaximum', max)
    delete schema.range
  }
  const count =
    typeof schema.nbrItems === 'number' ? [schema.nbrItems, schema.nbrItems] : schema.nbrItems
  if (isBounds(count)) {
    set('minItems', count[0])
    set('maxItems', count[1])
    delete schema.nbrItems
  }
  if (isRecord(schema.properties)) {
    const { properties, required } = schema
    const marked = Object.keys(properties).filter((key) => marksRequired(properties[key]))
    // Any other value of `required` is a mistake, which must stay for the linker to name.
    if (
      marked.length &&
      (Array.isArray(required) || typeof required === 'boolean' || required === undefined)
    ) {
      schema.required = [...new Set([...(Array.isArray(required) ? required : []), ...marked])]
    }
  }
  return schema
}
