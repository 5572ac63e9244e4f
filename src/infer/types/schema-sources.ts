// Follows the types that the plugin has generated back to their schema files.
import { SOURCE_TAG, type SchemaSource } from '../../schema/generated-types.js'
import { parsePointer } from '../../schema/uri.js'
import * as ts from '../compiler/typescript.js'

/** A schema's address, in the parts that make the ids of its fields. Nothing if it is malformed. */
function readAddress(address: string): { file: string; name?: string } | undefined {
  try {
    const [file = '', pointer = ''] = address.split('#').map(decodeURIComponent)
    return { file, name: parsePointer(pointer).at(-1) }
  } catch {
    return undefined
  }
}

/**
 * Nothing for a declaration that is not in a generated type.
 * @param field Its name in the generated file, if it is a property: `Schemas.Book.shelf`.
 */
export function schemaSourceOf(
  declaration: ts.Node,
  field: string | undefined,
): { source: SchemaSource; file: string } | undefined {
  let alias: ts.Node | undefined = declaration
  while (alias && !ts.isTypeAliasDeclaration(alias)) alias = alias.parent
  const tag = alias && ts.getJSDocTags(alias).find(({ tagName }) => tagName.text === SOURCE_TAG)
  const address = (tag && ts.getTextOfJSDocComment(tag.comment))?.trim()
  const schema = address && readAddress(address)
  if (!schema) return undefined
  const { file, name } = schema
  if (field === undefined) return { file, source: { address } }
  // Namesakes are numbered in the order of each file's own text, so their numbers may differ.
  if (/~\d+$/.test(field)) return undefined
  const keys = field.split('.').slice(2)
  return { file, source: { address, field: (name ? [name, ...keys] : keys).join('.') } }
}
