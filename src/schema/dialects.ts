/**
 * Which rules a schema is read by. The drafts of JSON Schema and the versions of OpenAPI give the
 * same keywords different meanings, and documents in several of them may refer to each other.
 */
export interface Dialect {
  /** The draft whose keywords count. Without one, the keywords of all drafts do. */
  draft?: 4 | 6 | 7 | 2019 | 2020
  /** Expressions and our shorthand, such as `{ object: … }`, are understood. */
  shorthand?: boolean
  /** `nullable` and `discriminator` count. */
  openApi?: boolean
  /** It is in an OpenAPI document, or in a file of one. `readOnly` and `writeOnly` count. */
  openApiDocument?: boolean
  /** Keywords beside `$ref` are ignored. */
  refStandsAlone?: boolean
  /** A custom meta-schema has left out the validation vocabulary. */
  withoutValidation?: boolean
}

/** For a schema that does not say what it is. */
export const UNDECLARED: Dialect = { shorthand: true, openApi: true }

const DRAFTS: [RegExp, Dialect][] = [
  [/json-schema\.org\/draft-04\//, { draft: 4, refStandsAlone: true }],
  [/json-schema\.org\/draft-06\//, { draft: 6, refStandsAlone: true }],
  [/json-schema\.org\/draft-07\//, { draft: 7, refStandsAlone: true }],
  [/json-schema\.org\/draft\/2019-09\//, { draft: 2019 }],
  [/json-schema\.org\/draft\/2020-12\//, { draft: 2020 }],
  [/spec\.openapis\.org\/oas\//, { openApi: true, openApiDocument: true }],
]

export function isOpenApi(document: Record<string, unknown>): boolean {
  // YAML reads an unquoted `swagger: 2.0` as a number.
  const version = document.openapi ?? document.swagger
  return typeof version === 'string' || typeof version === 'number'
}

export function openApiDialect(document: Record<string, unknown>): Dialect {
  const version = String(document.openapi ?? document.swagger)
  return { openApi: true, openApiDocument: true, refStandsAlone: !/^3\.[1-9]/.test(version) }
}

/** The dialect that `$schema` names. For one of the user's own, `metaSchema` gives its document. */
export function declaredDialect(uri: string, metaSchema: () => unknown): Dialect {
  const known = DRAFTS.find(([pattern]) => pattern.test(uri))
  if (known) return known[1]
  const { $schema, $vocabulary } = (metaSchema() ?? {}) as {
    $schema?: string
    $vocabulary?: object
  }
  const base = typeof $schema === 'string' ? declaredDialect($schema, () => undefined) : {}
  const withoutValidation =
    $vocabulary && !Object.keys($vocabulary).some((name) => name.endsWith('/validation'))
  return { ...base, withoutValidation }
}

/** The identifier that a schema gives itself, in its dialect's keyword. */
export function idOf(schema: Record<string, unknown>, dialect: Dialect): string | undefined {
  if (dialect.refStandsAlone && typeof schema.$ref === 'string') return undefined
  const { draft, shorthand, openApi } = dialect
  // Draft 4 calls it `id`. A schema that names no draft may use either, unless it is in OpenAPI.
  const takesPlainId = draft ? draft === 4 : shorthand || !openApi
  let id = draft === 4 ? undefined : schema.$id
  if (takesPlainId) id ??= schema.id
  return typeof id === 'string' ? id : undefined
}
