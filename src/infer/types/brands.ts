// A brand is a property that tells types apart for the compiler, and that no value has.
import type * as ts from '../compiler/typescript.js'
import type { TypeReader } from './reader.js'

const BRAND_NAME = /^_+(brand|opaque|nominal|phantom)\w*$|^__(type|tag|kind)(__)?$/i

/** A brand by its name. One that holds any string or number tells nothing apart, so it is data. */
export function isBrand(reader: TypeReader, member: ts.Symbol): boolean {
  return BRAND_NAME.test(member.name) && !reader.is(reader.typeOf(member), 'String', 'Number')
}

/** What may be a brand under a name of the app's choosing, as in `User & { _verified: true }`. */
export function mayBeBrand(reader: TypeReader, owner: ts.Type, member: ts.Symbol): boolean {
  const type = reader.typeOf(member)
  if (reader.is(type, 'UniqueESSymbol', 'Never')) return true
  // GraphQL servers do send __typename.
  const hasOddName = /^(_|brand$)/.test(member.name) && member.name !== '__typename'
  const isConstant = type.isLiteralType() || reader.is(type, 'ESSymbol')
  if (!hasOddName || !isConstant || !owner.isIntersectionType()) return false
  return owner.getTypes().some((part) => {
    const properties = reader.propertiesOf(part)
    return properties.length === 1 && properties[0]?.name === member.name
  })
}
