import { _, type Code, type CodeGen, type CodeKeywordDefinition, type Name } from './ajv.js'
import { addErrors, orCode, helper, kindsCode, MAX_INLINE_LIST_LENGTH } from './codegen.js'

function isInlineLiteral(value: unknown): boolean {
  return value === null || ['string', 'number', 'boolean'].includes(typeof value)
}

/** Code that tells whether `data` is one of `values`, which `reference` reaches at run time. */
export function isOneOfCode(gen: CodeGen, data: Name, values: unknown[], reference: Code): Code {
  if (!values.every(isInlineLiteral)) return _`${helper(gen, 'includes')}(${reference}, ${data})`
  if (values.length > MAX_INLINE_LIST_LENGTH) return _`${reference}.includes(${data})`
  return _`(${orCode(values.map((value) => _`${data} === ${value as string}`))})`
}

/**
 * The keywords that look at a value as a whole. For `minimum`, `pattern` and `format`, Ajv's own
 * serve.
 */
export const valueKeywords: CodeKeywordDefinition[] = [
  {
    keyword: 'kinds',
    before: 'not',
    code: (cxt) => cxt.pass(kindsCode(cxt.gen, cxt.schema, cxt.data)),
  },
  {
    keyword: 'const',
    $data: true,
    code(cxt) {
      const { gen, data, schemaCode } = cxt
      cxt.fail$data(
        !cxt.$data && isInlineLiteral(cxt.schema)
          ? _`${data} !== ${schemaCode}`
          : _`!${helper(gen, 'equal')}(${data}, ${schemaCode})`,
      )
    },
  },
  {
    keyword: 'enum',
    schemaType: 'array',
    $data: true,
    code(cxt) {
      const { gen, data, schemaCode } = cxt
      cxt.fail$data(
        cxt.$data
          ? _`!${helper(gen, 'includes')}(${schemaCode}, ${data})`
          : _`!${isOneOfCode(gen, data, cxt.schema, schemaCode as Code)}`,
      )
    },
  },
  {
    keyword: 'multipleOf',
    type: 'number',
    schemaType: 'number',
    $data: true,
    code: (cxt) =>
      cxt.fail$data(_`!${helper(cxt.gen, 'isMultiple')}(${cxt.data}, ${cxt.schemaCode})`),
  },
  {
    keyword: ['minLength', 'maxLength'],
    type: 'string',
    schemaType: 'number',
    $data: true,
    before: 'pattern',
    code(cxt) {
      const { gen, data, schemaCode: limit } = cxt
      const characters = _`${helper(gen, 'countCharacters')}(${data})`
      // A character takes one or two code units, so most strings pass uncounted.
      cxt.fail$data(
        cxt.keyword === 'minLength'
          ? _`${data}.length < 2 * ${limit} - 1 && ${characters} < ${limit}`
          : _`${data}.length > ${limit} && ${characters} > ${limit}`,
      )
    },
  },
  {
    keyword: 'foreign',
    code: (cxt) =>
      addErrors(cxt.gen, _`${cxt.gen.scopeValue('func', { ref: cxt.schema })}(${cxt.data})`),
  },
]
