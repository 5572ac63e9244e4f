import { _, type CodeKeywordDefinition, type KeywordCxt } from './ajv.js'
import type { SchemaNode } from '../../schema/node.js'
import { statsOf } from '../node-stats.js'
import {
  helper,
  addError,
  addErrors,
  errorWith,
  readProperty,
  validateMember,
  type Precompiling,
} from './codegen.js'

/**
 * In a precompiled build, an object with more properties gets a table, which is smaller but slower.
 */
const MAX_SPELT_OUT_PROPERTIES = 4

function suitsTable(properties: SchemaNode[]): boolean {
  if (properties.length <= MAX_SPELT_OUT_PROPERTIES) return false
  return properties.every((property) => statsOf(property).levelsReadAbove === 0)
}

export function addMissingKeyError(cxt: KeywordCxt, key: string): void {
  const { gen } = cxt
  const { optionalInArguments } = cxt.parentSchema as SchemaNode
  if (!optionalInArguments?.includes(key)) return addError(cxt, { key })
  gen.if(_`!${helper(gen, 'currentValidation')}.isArgument`, () => addError(cxt, { key }))
}

function spellOut(cxt: KeywordCxt): void {
  const { gen, data } = cxt
  const { required } = cxt.parentSchema as SchemaNode
  for (const key of Object.keys(cxt.schema)) {
    const member = readProperty(gen, data, key)
    gen.if(_`${member} !== undefined`)
    validateMember(cxt, { keyword: 'properties', schemaProp: key }, { member, key })
    if (Array.isArray(required) && required.includes(key)) {
      gen.else()
      const asRequired = Object.create(cxt, { keyword: { value: 'required' } }) as KeywordCxt
      addMissingKeyError(asRequired, key)
    }
    gen.endIf()
  }
}

/** `properties`. It also covers `required` for its own keys, so that each is read once. */
export function propertiesKeyword(precompiling: Precompiling | undefined): CodeKeywordDefinition {
  return {
    keyword: 'properties',
    type: 'object',
    error: errorWith('key'),
    code(cxt) {
      if (!precompiling || !suitsTable(Object.values(cxt.schema))) return spellOut(cxt)
      const { gen, data, it } = cxt
      const table = precompiling.declareTable(
        cxt.parentSchema as SchemaNode,
        _`${it.topSchemaRef}${it.schemaPath}`,
      )
      addErrors(gen, _`${table}(${data})`)
    },
  }
}
