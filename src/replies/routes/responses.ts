// Picks the schema that an operation gives for one status and media type.
import { isRecord } from '../../schema/kinds.js'
import { parsePointer } from '../../schema/uri.js'
import type { DocumentPart, Documents } from './documents.js'
import type { Route } from './table.js'

export interface ResponseSchema {
  /** A `$ref` to the schema, for the resolver. */
  address: string
  /** What messages call it. */
  label: string
}

/** `application/json` for `Application/JSON; charset=utf-8`. */
function essenceOf(mediaType: string): string {
  return mediaType.replace(/;.*/s, '').trim().toLowerCase()
}

export function isJsonType(contentType: string | null): contentType is string {
  const essence = essenceOf(contentType ?? '')
  // Despite its name, `stream+json` is a series of values that need not end.
  return /[/+]json$/.test(essence) && essence !== 'application/stream+json'
}

const MEDIA_PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g

/** The parameters that may tell one schema from another, as `version` does and `charset` does not. */
function parametersOf(mediaType: string): Map<string, string | undefined> {
  const parameters = new Map<string, string | undefined>()
  for (const [, name = '', quoted, plain] of mediaType.matchAll(MEDIA_PARAMETER))
    parameters.set(name.toLowerCase(), quoted ?? plain)
  parameters.delete('charset')
  return parameters
}

/** Of media types that differ only in their parameters, those that suit the reply's best. */
function byParameters(declared: string[], contentType: string): string[] {
  const sent = parametersOf(contentType)
  const possible = declared
    .map((mediaType) => ({ mediaType, wanted: [...parametersOf(mediaType)] }))
    .filter(({ wanted }) => wanted.every(([name, value]) => (sent.get(name) ?? value) === value))
  const certain = possible.filter(({ wanted }) => wanted.every(([name]) => sent.has(name)))
  const most = Math.max(...certain.map(({ wanted }) => wanted.length))
  // A server may leave out a parameter that its document has.
  const best = certain.length ? certain.filter(({ wanted }) => wanted.length === most) : possible
  // Two spellings of one media type are no rivals.
  return best
    .filter(
      ({ wanted }, index) => best.findIndex((each) => `${each.wanted}` === `${wanted}`) === index,
    )
    .map(({ mediaType }) => mediaType)
}

/** The most exact of the declared media types that cover `contentType`. Several may be equally so. */
export function bestMediaTypes(declared: string[], contentType: string): string[] {
  const essence = essenceOf(contentType)
  const [group] = essence.split('/')
  for (const range of [essence, `${group}/*+json`, `${group}/*`, '*/*']) {
    const best = byParameters(
      declared.filter((each) => essenceOf(each) === range),
      contentType,
    )
    if (best.length) return best
  }
  return []
}

function pickResponse(
  documents: Documents,
  { operation }: Route,
  status: number,
): DocumentPart | undefined {
  const responses = documents.member(operation, 'responses')
  if (!responses) return undefined
  const range = String(status)[0]
  const keys = [String(status), `${range}XX`, `${range}xx`, 'default']
  const key = keys.find((each) => Object.hasOwn(responses.value, each))
  return key === undefined ? undefined : documents.member(responses, key)
}

/** `Ship`, `Ship[]`, or `schema` for one that has no name. */
export function labelOf(schema: unknown): string {
  if (!isRecord(schema)) return 'schema'
  const { $ref, title, type, items } = schema
  if (typeof $ref === 'string') {
    const [file = '', pointer = ''] = $ref.split('#')
    const name = parsePointer(pointer).at(-1) ?? /([^/.]+)[^/]*$/.exec(file)?.[1]
    return name ?? 'schema'
  }
  const itemLabel = type === 'array' ? labelOf(items) : 'schema'
  if (itemLabel !== 'schema') return `${itemLabel}[]`
  return typeof title === 'string' ? title : 'schema'
}

/** The object that has the `schema`: a media type, or in Swagger 2 the response itself. */
function holderOf(
  documents: Documents,
  route: Route,
  { status, contentType }: { status: number; contentType: string },
): DocumentPart | undefined {
  const response = pickResponse(documents, route, status)
  if (!response) return undefined
  if (route.root.value.swagger) {
    const produces = route.operation.value.produces ?? route.root.value.produces
    const declared = Array.isArray(produces) && produces.length ? produces.map(String) : ['*/*']
    return bestMediaTypes(declared, contentType).length ? response : undefined
  }
  const content = documents.member(response, 'content')
  if (!content) return undefined
  const [mediaType, rival] = bestMediaTypes(Object.keys(content.value), contentType)
  return mediaType && !rival ? documents.member(content, mediaType) : undefined
}

/** A `$ref` to the `schema` of a media type or a parameter. */
export function addressOf({ uri, pointer }: DocumentPart): string {
  return `${uri}#${`${pointer}/schema`.split('/').map(encodeURIComponent).join('/')}`
}

export function responseSchema(
  documents: Documents,
  route: Route,
  reply: { status: number; contentType: string },
): ResponseSchema | undefined {
  const holder = holderOf(documents, route, reply)
  const schema = holder?.value.schema
  // A download is described as bytes, even if the file happens to be JSON.
  if (!holder || !isRecord(schema) || schema.format === 'binary' || schema.type === 'file')
    return undefined
  return { address: addressOf(holder), label: labelOf(schema) }
}
