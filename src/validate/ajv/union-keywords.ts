import { _, type Code, type CodeKeywordDefinition, type KeywordCxt, type Name } from './ajv.js'
import { allowedKinds } from '../../schema/node-queries.js'
import type { SchemaNode } from '../../schema/node.js'
import { addError, ERROR_COUNT, ERRORS, isRecordCode, kindsCode, readProperty } from './codegen.js'
import { isOneOfCode } from './value-keywords.js'

function readTag({ gen, data }: KeywordCxt, key: string): Name {
  const tag = gen.let('tag')
  gen.if(isRecordCode(data), () => gen.assign(tag, readProperty(gen, data, key)))
  return tag
}

/** Whether a branch is worth trying. Ruling one out by kind or tag builds no errors. */
function mayMatch(cxt: KeywordCxt, index: number, tagValue: Name | undefined): Code {
  const { gen, data, it } = cxt
  const { tag } = cxt.parentSchema as SchemaNode
  const kinds = allowedKinds(cxt.schema[index])
  const byKind = kinds ? kindsCode(gen, kinds, data) : _`true`
  const values = tag?.values[index]
  if (!tagValue || !values) return byKind
  const reference = _`${it.topSchemaRef}${it.schemaPath}.tag.values[${index}]`
  const selected = isOneOfCode(gen, tagValue, values, reference)
  const untagged = tag.required ? _`!${isRecordCode(data)}` : _`${tagValue} === undefined`
  return _`${byKind} && (${untagged} || ${selected})`
}

/** Ajv's own unions put the errors of all branches in one list. Narrowing needs them kept apart. */
export const unionKeywords: CodeKeywordDefinition[] = [
  {
    keyword: ['anyOf', 'oneOf'],
    error: {
      message: '',
      params: ({ params }) => _`{branches: ${params.branches}, count: ${params.count}}`,
    },
    code(cxt) {
      const { gen, keyword } = cxt
      const { tag } = cxt.parentSchema as SchemaNode
      const tagValue = tag && readTag(cxt, tag.key)
      const count = gen.let('count', 0)
      const branches = gen.let('branches')
      const before = gen.const('before', ERROR_COUNT)
      for (const index of (cxt.schema as SchemaNode[]).keys()) {
        const undecided = keyword === 'anyOf' ? _`${count} === 0` : _`true`
        gen.if(_`${undecided} && ${mayMatch(cxt, index, tagValue)}`, () => {
          const valid = gen.name('valid')
          cxt.subschema({ keyword, schemaProp: index, compositeRule: true }, valid)
          gen.if(
            valid,
            () => gen.code(_`${count}++`),
            () =>
              gen
                .assign(branches, _`${branches} || []`)
                .assign(_`${branches}[${index}]`, _`${ERRORS}.splice(${before})`)
                .assign(ERROR_COUNT, before),
          )
        })
      }
      gen.if(_`${count} !== 1`, () => addError(cxt, { branches, count }))
    },
  },
]
