export interface Dialect {
  /** The draft whose keywords count. Without one, the keywords of all drafts do. */
  draft?: 4 | 6 | 7 | 2019 | 2020
  shorthand?: boolean
  /** `nullable` and `discriminator` count. */
  openApi?: boolean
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
  [/spec\.openapis\.org\/oas\//, { openApi: true }],
]

export function isOpenApi(document: Record<string, unknown>): boolean {
  // YAML reads an unquoted `swagger: 2.0` as a number.
  return /^(string|number)$/.test(typeof (document.openapi ?? document.swagger))
}

export function openApiDialect(document: Record<string, unknown>): Dialect {
  const version = String(document.openapi ?? document.swagger)
  return { openApi: true, refStandsAlone: !/^3\.[1-9]/.test(version) }
}

/** `metaSchema` is the loaded document that `uri` names, for a dialect of the user's own. */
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
  const legacy = dialect.draft === 4 || (!dialect.draft && (dialect.shorthand || !dialect.openApi))
  const id = (dialect.draft === 4 ? undefined : schema.$id) ?? (legacy ? schema.id : undefined)
  return typeof id === 'string' ? id : undefined
}
