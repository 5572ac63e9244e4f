// What an OpenAPI operation asks of a request: its parameters in the path and the query, and its body.
import { isRecord } from '../../schema/kinds.js'
import type { DocumentPart, Documents } from '../routes/documents.js'
import { addressOf, bestMediaTypes, isJsonType, labelOf } from '../routes/responses.js'
import type { Route } from '../routes/table.js'

type Schema = Record<string, unknown>

export interface Parameter {
  name: string
  in: 'path' | 'query'
  isRequired: boolean
  style: string
  explode: boolean
  schema: Schema
}

export interface RequestBody {
  schema: Schema
  label: string
  isRequired: boolean
}

/** Swagger 2 writes these on the parameter itself. */
const SWAGGER_KEYWORDS =
  /^(type|format|enum|pattern|multipleOf|uniqueItems|(min|max)(imum|Length|Items))$/
const SWAGGER_STYLES: Record<string, string> = {
  ssv: 'spaceDelimited',
  tsv: 'tabDelimited',
  pipes: 'pipeDelimited',
}

function swaggerSchema(holder: Schema): Schema {
  const schema = Object.fromEntries(
    Object.entries(holder).filter(([keyword]) => SWAGGER_KEYWORDS.test(keyword)),
  )
  return isRecord(holder.items) ? { ...schema, items: swaggerSchema(holder.items) } : schema
}

/** Those of the path, then those of the operation, which take the place of their namesakes. */
function declaredParameters(documents: Documents, route: Route): DocumentPart[] {
  const byName = new Map<string, DocumentPart>()
  for (const { value, uri, pointer } of [route.pathItem, route.operation]) {
    if (!Array.isArray(value.parameters)) continue
    const list = {
      value: { ...value.parameters } as object as Schema,
      uri,
      pointer: `${pointer}/parameters`,
    }
    for (const index of Object.keys(list.value)) {
      const part = documents.member(list, index)
      if (part) byName.set(`${String(part.value.in)} ${String(part.value.name)}`, part)
    }
  }
  return [...byName.values()]
}

export function parametersOf(documents: Documents, route: Route): Parameter[] {
  return declaredParameters(documents, route).flatMap((part): Parameter[] => {
    const { name, in: place, required, schema, collectionFormat } = part.value
    if (typeof name !== 'string' || (place !== 'path' && place !== 'query')) return []
    const usual = place === 'path' ? 'simple' : 'form'
    // A server that has a default does without the parameter, whatever its document says.
    const isRequired = required === true && !('default' in (isRecord(schema) ? schema : part.value))
    const parameter = { name, in: place, isRequired } as const
    if (route.root.value.swagger) {
      const style = SWAGGER_STYLES[String(collectionFormat)] ?? usual
      const explode = collectionFormat === 'multi'
      return [{ ...parameter, style, explode, schema: swaggerSchema(part.value) }]
    }
    const style = String(part.value.style ?? usual)
    const explode = Boolean(part.value.explode ?? style === 'form')
    return [
      { ...parameter, style, explode, schema: isRecord(schema) ? { $ref: addressOf(part) } : {} },
    ]
  })
}

/** The JSON body that the operation takes in this media type. Without one, any that is JSON. */
export function requestBodyOf(
  documents: Documents,
  route: Route,
  contentType: string | undefined,
): RequestBody | undefined {
  let body: DocumentPart | undefined
  let holder: DocumentPart | undefined
  if (route.root.value.swagger) {
    body = holder = declaredParameters(documents, route).find(({ value }) => value.in === 'body')
  } else {
    body = documents.member(route.operation, 'requestBody')
    const content = body && documents.member(body, 'content')
    const declared = Object.keys(content?.value ?? {})
    const [mediaType, rival] = contentType
      ? bestMediaTypes(declared, contentType)
      : declared.filter(isJsonType).slice(0, 1)
    holder = content && mediaType && !rival ? documents.member(content, mediaType) : undefined
  }
  const schema = holder?.value.schema
  // An upload is described as bytes, even if the file happens to be JSON.
  if (!holder || !isRecord(schema) || schema.format === 'binary') return undefined
  const isRequired = body?.value.required === true
  return { schema: { $ref: addressOf(holder) }, label: labelOf(schema), isRequired }
}
