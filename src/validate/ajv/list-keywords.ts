import { _, type CodeKeywordDefinition, type KeywordCxt, type Name } from './ajv.js'
import { isNever } from '../../schema/node-queries.js'
import type { SchemaNode, Unevaluated } from '../../schema/node.js'
import {
  addError,
  orCode,
  subschemaAt,
  validateMember,
  ERROR_COUNT,
  errorWith,
  helper,
  kindsCode,
  testSubschema,
  readItem,
  unwrapInPlace,
} from './codegen.js'

function forEachItem(
  { gen, data }: KeywordCxt,
  first: number,
  visit: (index: Name, item: Name, loopStart: Name) => void,
): void {
  const loopStart = gen.const('start', ERROR_COUNT)
  const length = gen.const('length', _`${data}.length`)
  gen.forRange('i', first, length, (index) => visit(index, readItem(gen, data, index), loopStart))
}

/** The keywords for arrays, Maps and Sets. */
export const listKeywords: CodeKeywordDefinition[] = [
  {
    keyword: 'prefixItems',
    type: 'array',
    code(cxt) {
      const { gen, data } = cxt
      for (const index of (cxt.schema as SchemaNode[]).keys()) {
        gen.if(_`${data}.length > ${index}`, () =>
          validateMember(
            cxt,
            { keyword: cxt.keyword, schemaProp: index },
            { member: readItem(gen, data, index), key: index },
          ),
        )
      }
    },
  },
  {
    keyword: 'items',
    type: 'array',
    error: errorWith('count'),
    code(cxt) {
      const first = (cxt.parentSchema as SchemaNode).prefixItems?.length ?? 0
      if (isNever(cxt.schema)) {
        cxt.gen.if(_`${cxt.data}.length > ${first}`, () => addError(cxt, { count: first }))
      } else {
        forEachItem(cxt, first, (index, item, loopStart) =>
          validateMember(cxt, { keyword: cxt.keyword }, { member: item, key: index, loopStart }),
        )
      }
    },
  },
  {
    keyword: 'contains',
    type: 'array',
    error: errorWith('count'),
    code(cxt) {
      const { gen } = cxt
      const { minContains = 1, maxContains = Infinity } = cxt.parentSchema as SchemaNode
      const count = gen.let('count', 0)
      forEachItem(cxt, 0, (_index, item) =>
        gen.if(testSubschema(cxt, { keyword: cxt.keyword, data: item }), () =>
          gen.code(_`${count}++`),
        ),
      )
      gen.if(_`${count} < ${minContains} || ${count} > ${maxContains}`, () =>
        addError(cxt, { count }),
      )
    },
  },
  {
    keyword: 'uniqueItems',
    type: 'array',
    schemaType: 'boolean',
    $data: true,
    error: errorWith('pair'),
    code(cxt) {
      const { gen, data, schemaCode } = cxt
      const pair = gen.const(
        'pair',
        _`${schemaCode} === true && ${helper(gen, 'findDuplicate')}(${data})`,
      )
      gen.if(pair, () => addError(cxt, { pair }))
    },
  },
  {
    keyword: 'unevaluatedItems',
    type: 'array',
    code(cxt) {
      const { gen, schemaCode } = cxt
      const { node, evaluated } = cxt.schema as Unevaluated
      const applies = evaluated.map(({ when }, i) =>
        testSubschema(cxt, subschemaAt(when, _`${schemaCode}.evaluated[${i}].when`)),
      )
      forEachItem(cxt, 0, (index, item, loopStart) => {
        const isEvaluated = evaluated.map(({ all, prefix = 0, contains }, i) => {
          if (all) return applies[i]!
          const contained = contains
            ? testSubschema(cxt, {
                ...subschemaAt(contains, _`${schemaCode}.evaluated[${i}].contains`),
                data: item,
              })
            : false
          return _`${applies[i]} && (${index} < ${prefix} || ${contained})`
        })
        gen.if(_`!(${orCode(isEvaluated)})`, () =>
          validateMember(cxt, subschemaAt(node, _`${schemaCode}.node`), {
            member: item,
            key: index,
            loopStart,
          }),
        )
      })
    },
  },
  {
    keyword: ['mapKeys', 'members'],
    error: errorWith('key'),
    code(cxt) {
      const { gen, data, keyword } = cxt
      gen.if(kindsCode(gen, keyword === 'members' ? ['Map', 'Set'] : ['Map'], data), () => {
        const loopStart = gen.const('start', ERROR_COUNT)
        const index = gen.let('index', 0)
        gen.forOf('entry', _`${data}.entries()`, (entry) => {
          const key = gen.const(
            'key',
            _`${helper(gen, 'memberKey')}(${data}, ${entry}[0], ${index}++)`,
          )
          const member = gen.let('data', _`${entry}[${keyword === 'members' ? 1 : 0}]`)
          unwrapInPlace(gen, member)
          if (keyword === 'members') validateMember(cxt, { keyword }, { member, key, loopStart })
          else
            gen.if(_`!${testSubschema(cxt, { keyword, data: member })}`, () =>
              addError(cxt, { key }),
            )
        })
      })
    },
  },
]
