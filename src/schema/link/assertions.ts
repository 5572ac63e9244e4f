// The keywords that test a value directly, and so need no linking.
import type { Dialect } from '../dialects.js'
import type { LocatedSchema } from '../document.js'
import { inDialect, KEYWORDS, wrongShape } from '../keywords.js'
import { JSON_TYPES, kinds, type Kind } from '../kinds.js'
import type { SchemaNode } from '../node.js'
import { SchemaError } from '../schema-error.js'
import { didYouMean } from '../spelling.js'
import type { LinkContext } from './link-context.js'

type Schema = Record<string, unknown>

/** The keywords that count in the schema's dialect, with their values checked. */
export function activeKeywords(
  schema: Schema,
  { dialect }: LocatedSchema,
  context: LinkContext,
): Schema {
  const refOnly = dialect.refStandsAlone && schema.$ref !== undefined
  const active: Schema = {}
  for (const [keyword, value] of Object.entries(refOnly ? { $ref: schema.$ref } : schema)) {
    if (!inDialect(keyword, dialect) || (value === undefined && keyword !== 'const')) continue
    // The shorthand's mark on a property, which OpenAPI files also have by mistake.
    if (keyword === 'required' && typeof value === 'boolean' && !dialect.draft) continue
    const shape = wrongShape(keyword, value)
    if (shape && keyword === 'pattern' && typeof value === 'string' && dialect.openApiDocument) {
      // The server wrote it in its own language. The rest of the type is still worth checking.
      context.hint(
        `the pattern ${JSON.stringify(value.slice(0, 200))} cannot be read in JavaScript, so it is not checked.`,
      )
      continue
    }
    if (shape) throw new SchemaError(`"${keyword}" must be ${shape}.`)
    active[keyword] = value
  }
  return active
}

/** The kinds that `type` or `x-js-type` allows, or nothing if it allows all. */
export function kindsFor(
  keyword: string,
  value: unknown,
  { dialect }: LocatedSchema,
): Kind[] | undefined {
  const names = [value].flat() as string[]
  const known = keyword === 'type' ? JSON_TYPES : Object.keys(kinds)
  // Swagger 2's type for an upload, which we cannot test.
  if (names.includes('file') && dialect.openApiDocument) return undefined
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

/** OpenAPI describes a file as a string, where an app holds a `File` or a `Blob`. */
export function isFile(
  { format, contentMediaType, contentEncoding }: Schema,
  dialect: Dialect,
): boolean {
  if (format === 'binary') return Boolean(dialect.openApi)
  // Since 3.1 it has a media type and no encoding. JSON in a string is written so too.
  const isRaw = typeof contentMediaType === 'string' && contentEncoding === undefined
  return Boolean(dialect.openApiDocument) && isRaw && !/json$/.test(contentMediaType)
}

export function copyAssertions(node: SchemaNode, active: Schema): void {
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
