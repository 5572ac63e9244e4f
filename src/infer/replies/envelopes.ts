import type * as ts from '../compiler/typescript.js'
import { formsOf, type Form } from '../types/forms.js'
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
export function bodyInEnvelope(
  reader: TypeReader,
  types: ts.Type[],
  { anyClient = false } = {},
): Body | undefined {
  const forms = formsOf(reader, types).filter(({ type }) => !reader.isNullish(type))
  const envelopes = forms.map(({ type }) => type)
  const body = bodyOfPackage(reader, envelopes) ?? bodyBesideError(reader, envelopes)
  return body ?? (anyClient ? bodyBesideObjects(reader, envelopes) : undefined)
}

/**
 * Whether the type has `data`, and is a client's and not the server's: a package or the platform has
 * declared a member of it, or one holds what JSON cannot, such as `Headers`.
 */
export function isEnvelope(reader: TypeReader, type: ts.Type): boolean {
  if (!reader.hasMembers(type) || !reader.propertyOf(type, 'data')) return false
  const members = reader.propertiesOf(type)
  if (members.some((member) => member.declarations.length && !reader.isOwn(member))) return true
  reader.fetchTypes(members)
  const isLive = ({ is, type: held }: Form): boolean =>
    is === 'kind' && reader.hasMembers(held) && held.getSymbol()?.name !== 'Date'
  return members.some(
    (member) => member.name !== 'data' && formsOf(reader, [reader.typeOf(member)]).some(isLive),
  )
}

function bodyBesideObjects(reader: TypeReader, envelopes: ts.Type[]): Body | undefined {
  if (!envelopes.length || !envelopes.every((type) => isEnvelope(reader, type))) return undefined
  const declared = envelopes.map((type) =>
    reader.typeOf(reader.propertyOf(type, 'data') as ts.Symbol),
  )
  return { key: 'data', types: declared.flatMap((type) => contentsOf(reader, type) ?? [type]) }
}

/** An empty ref is never checked, so its type need not mention that it may be empty. */
function contentsOf(reader: TypeReader, type: ts.Type): ts.Type[] | undefined {
  return reader
    .contentsOfRef(type)
    ?.map((held) => (reader.is(held, 'Unknown') ? held : held.getNonNullableType()))
}

/** What the type holds if it is a ref, or else its `data` or first other ref that holds data. */
export function heldBy(
  reader: TypeReader,
  type: ts.Type,
  isData: (types: ts.Type[]) => boolean,
): { types: ts.Type[]; ref: { key?: string } } | undefined {
  const own = contentsOf(reader, type)
  if (own) return isData(own) ? { types: own, ref: {} } : undefined
  // The members of a union are those that all its branches have.
  const members = reader.hasMembers(type) || type.isUnionType() ? reader.propertiesOf(type) : []
  const data = members.filter(({ name }) => name === 'data')
  reader.fetchTypes(members)
  for (const member of data.length ? data : members) {
    const declared = reader.typeOf(member)
    const refs = declared.isUnionType() ? declared.getTypes() : [declared]
    const types = refs
      .flatMap((each) => contentsOf(reader, each) ?? [])
      .filter((each) => !reader.is(each, 'Never'))
    const holdsObjects = formsOf(reader, types).some(
      (form) => form.is === 'object' || 'base' in form,
    )
    if (types.length && (data.length || (holdsObjects && isData(types))))
      return { types, ref: { key: member.name } }
  }
  return undefined
}

function bodyOfPackage(reader: TypeReader, envelopes: ts.Type[]): Body | undefined {
  const fromPackage = (type: ts.Type, name: string): ts.Symbol | undefined => {
    const property = reader.hasMembers(type) ? reader.propertyOf(type, name) : undefined
    return reader.packageOf(property) ? property : undefined
  }
  const hasStatus = (type: ts.Type): boolean =>
    ['status', 'response', 'error'].some((name) => fromPackage(type, name))
  if (!envelopes.length || !envelopes.every(hasStatus)) return undefined

  for (const key of ['data', '_data']) {
    const bodies = envelopes.flatMap((type) => fromPackage(type, key) ?? [])
    if (bodies.length < envelopes.length) continue
    const declared = bodies.map((body) => reader.typeOf(body))
    return { key, types: declared.flatMap((type) => contentsOf(reader, type) ?? [type]) }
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
