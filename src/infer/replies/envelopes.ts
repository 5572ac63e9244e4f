import type * as ts from '../compiler/typescript.js'
import { formsOf } from '../types/forms.js'
import type { TypeReader } from '../types/reader.js'

/** The member of an envelope that holds what the server sent. */
interface Body {
  key: string
  types: ts.Type[]
}

/**
 * Where a client such as axios or Nuxt's `useFetch` puts the body, and the body's types. Only that
 * is checked: the rest of the envelope is the client's own, and interceptors often take it off.
 */
export function bodyInEnvelope(reader: TypeReader, types: ts.Type[]): Body | undefined {
  const forms = formsOf(reader, types).filter(({ type }) => !reader.isNullish(type))
  const envelopes = forms.map(({ type }) => type)
  return bodyOfPackage(reader, envelopes) ?? bodyBesideError(reader, envelopes)
}

function bodyOfPackage(reader: TypeReader, envelopes: ts.Type[]): Body | undefined {
  const fromPackage = (type: ts.Type, name: string): ts.Symbol | undefined => {
    const property = reader.hasMembers(type) ? reader.propertyOf(type, name) : undefined
    return reader.packageOf(property) ? property : undefined
  }
  const isEnvelope = (type: ts.Type): boolean =>
    ['status', 'response', 'error'].some((name) => fromPackage(type, name))
  if (!envelopes.length || !envelopes.every(isEnvelope)) return undefined

  for (const key of ['data', '_data']) {
    const bodies = envelopes.flatMap((type) => fromPackage(type, key) ?? [])
    if (bodies.length < envelopes.length) continue
    const declared = bodies.map((body) => reader.typeOf(body))
    // An empty ref is never checked, so its type need not mention that it may be empty.
    const contentsOf = (type: ts.Type): ts.Type[] =>
      reader.contentsOfRef(type)?.map((held) => held.getNonNullableType()) ?? [type]
    return { key, types: declared.flatMap(contentsOf) }
  }
  return undefined
}

/**
 * The app's own `{ data, error }`. No JSON holds an `Error`, so with one it is the wrapper's, and
 * not the server's. A branch that stands for a failure adds nothing to the body's type.
 */
function bodyBesideError(reader: TypeReader, envelopes: ts.Type[]): Body | undefined {
  const types: ts.Type[] = []
  let holdsError = false
  for (const envelope of envelopes) {
    if (!reader.hasMembers(envelope)) return undefined
    const data = reader.propertyOf(envelope, 'data')
    const error = reader.propertyOf(envelope, 'error')
    if (!data || !error) return undefined
    const errors = formsOf(reader, [reader.typeOf(error)]).map(({ type }) => type)
    holdsError ||= errors.some((type) => isError(reader, type))
    const isFailure = envelopes.length > 1 && errors.every((type) => isError(reader, type))
    if (!isFailure) types.push(reader.typeOf(data))
  }
  return holdsError && types.length ? { key: 'data', types } : undefined
}

function isError(reader: TypeReader, type: ts.Type): boolean {
  return reader.hasMembers(type) && reader.isBuiltIn(reader.propertyOf(type, 'stack'))
}
