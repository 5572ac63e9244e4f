import { _, type CodeKeywordDefinition, type KeywordCxt, type Name } from 'ajv'
import { isNever } from '../../schema/node-queries.js'
import type { SchemaNode, Unevaluated } from '../../schema/node.js'
import {
  anyOf,
  at,
  checkMember,
  ERROR_COUNT,
  errorWith,
  helper,
  kindsCode,
  passes,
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

/** Arrays, Maps and Sets. */
export const listKeywords: CodeKeywordDefinition[] = [
  {
    keyword: 'prefixItems',
    type: 'array',
    code(cxt) {
      const { gen, data } = cxt
      for (const index of (cxt.schema as SchemaNode[]).keys()) {
        gen.if(_`${data}.length > ${index}`, () =>
          checkMember(
            cxt,
            { keyword: cxt.keyword, schemaProp: index },
            readItem(gen, data, index),
            index,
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
        cxt.gen.if(_`${cxt.data}.length > ${first}`, () => cxt.error(false, { count: first }))
      } else {
        forEachItem(cxt, first, (index, item, loopStart) =>
          checkMember(cxt, { keyword: cxt.keyword }, item, index, loopStart),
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
        gen.if(passes(cxt, { keyword: cxt.keyword, data: item }), () => gen.code(_`${count}++`)),
      )
      gen.if(_`${count} < ${minContains} || ${count} > ${maxContains}`, () =>
        cxt.error(false, { count }),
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
      gen.if(pair, () => cxt.error(false, { pair }))
    },
  },
  {
    keyword: 'unevaluatedItems',
    type: 'array',
    code(cxt) {
      const { gen, schemaCode } = cxt
      const { node, evaluated } = cxt.schema as Unevaluated
      const applies = evaluated.map((cover, i) =>
        passes(cxt, at(cover.when, _`${schemaCode}.evaluated[${i}].when`)),
      )
      forEachItem(cxt, 0, (index, item, loopStart) => {
        const isEvaluated = evaluated.map(({ all, prefix = 0, contains }, i) => {
          if (all) return applies[i]!
          const contained = contains
            ? passes(cxt, {
                ...at(contains, _`${schemaCode}.evaluated[${i}].contains`),
                data: item,
              })
            : false
          return _`${applies[i]} && (${index} < ${prefix} || ${contained})`
        })
        gen.if(_`!(${anyOf(isEvaluated)})`, () =>
          checkMember(cxt, at(node, _`${schemaCode}.node`), item, index, loopStart),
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
          unwrapInPlace(gen, member, false)
          if (keyword === 'members') checkMember(cxt, { keyword }, member, key, loopStart)
          else
            gen.if(_`!${passes(cxt, { keyword, data: member })}`, () => cxt.error(false, { key }))
        })
      })
    },
  },
]
