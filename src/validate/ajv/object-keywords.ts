import { _, type Code, type CodeKeywordDefinition, type KeywordCxt, type Name } from './ajv.js'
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
  isDeclaredCode,
  testSubschema,
  readProperty,
  regExp,
  unwrapPropertyInPlace,
  type Subschema,
} from './codegen.js'
import { addMissingKeyError } from './properties-keyword.js'

type KeyVisitor = (key: Name, member: Name, loopStart: Name) => void

/** Writes a loop over the own properties that are not `undefined`. */
function forEachProperty(cxt: KeywordCxt, skip: (key: Name) => Code, visit: KeyVisitor): void {
  const { gen, data } = cxt
  const loopStart = gen.const('start', ERROR_COUNT)
  gen.forIn('key', data, (key) =>
    gen.if(_`!(${skip(key)}) && Object.hasOwn(${data}, ${key})`, () => {
      const member = gen.let('data', _`${data}[${key}]`)
      unwrapPropertyInPlace(gen, member)
      gen.if(_`${member} !== undefined`, () => visit(key, member, loopStart))
    }),
  )
}

/**
 * For the properties that no other keyword covers. If none are allowed, the key itself is the
 * error.
 */
function validateLeftover(cxt: KeywordCxt, node: SchemaNode, subschema: Subschema): KeyVisitor {
  return (key, member, loopStart) => {
    // The schema that a user's macro keyword returns is not linked, so it may be a plain `false`.
    if (isNever(node) || (node as unknown) === false) addError(cxt, { key })
    else validateMember(cxt, subschema, { member, key, loopStart })
  }
}

/** The keywords for objects, other than `properties`. */
export const objectKeywords: CodeKeywordDefinition[] = [
  {
    keyword: 'required',
    type: 'object',
    schemaType: 'array',
    $data: true,
    error: errorWith('key'),
    code(cxt) {
      const { gen, data, schemaCode } = cxt
      if (cxt.$data) {
        gen.if(_`Array.isArray(${schemaCode})`, () =>
          gen.forOf('key', schemaCode as Name, (key) =>
            gen.if(_`${helper(gen, 'read')}(${data}, ${key}) === undefined`, () =>
              addError(cxt, { key }),
            ),
          ),
        )
        return
      }
      for (const key of cxt.schema as string[]) {
        if (Object.hasOwn(cxt.parentSchema.properties ?? {}, key)) continue
        gen.if(_`${readProperty(gen, data, key)} === undefined`, () => addMissingKeyError(cxt, key))
      }
    },
  },
  {
    keyword: 'patternProperties',
    type: 'object',
    code(cxt) {
      for (const pattern of Object.keys(cxt.schema)) {
        forEachProperty(
          cxt,
          (key) => _`!${regExp(cxt.gen, pattern)}.test(${key})`,
          (key, member, loopStart) =>
            validateMember(
              cxt,
              { keyword: cxt.keyword, schemaProp: pattern },
              { member, key, loopStart },
            ),
        )
      }
    },
  },
  {
    keyword: 'additionalProperties',
    type: 'object',
    error: errorWith('key'),
    code(cxt) {
      const { gen, it } = cxt
      const { properties = {}, patternProperties = {} } = cxt.parentSchema as SchemaNode
      const names = Object.keys(properties)
      const isDeclared = (key: Name): Code =>
        orCode([
          isDeclaredCode(key, names, _`${it.topSchemaRef}${it.schemaPath}.properties`),
          ...Object.keys(patternProperties).map(
            (pattern) => _`${regExp(gen, pattern)}.test(${key})`,
          ),
        ])
      forEachProperty(cxt, isDeclared, validateLeftover(cxt, cxt.schema, { keyword: cxt.keyword }))
    },
  },
  {
    keyword: 'unevaluatedProperties',
    type: 'object',
    error: errorWith('key'),
    code(cxt) {
      const { gen, schemaCode } = cxt
      const { node, evaluated } = cxt.schema as Unevaluated
      const applies = evaluated.map(({ when }, i) =>
        testSubschema(cxt, subschemaAt(when, _`${schemaCode}.evaluated[${i}].when`)),
      )
      const isEvaluated = (key: Name): Code =>
        orCode(
          evaluated.map(({ all, names = [], patterns = [] }, i) => {
            const matches = [
              ...names.map((name) => _`${key} === ${name}`),
              ...patterns.map((pattern) => _`${regExp(gen, pattern)}.test(${key})`),
            ]
            return all ? applies[i]! : _`${applies[i]} && (${orCode(matches)})`
          }),
        )
      forEachProperty(
        cxt,
        isEvaluated,
        validateLeftover(cxt, node, subschemaAt(node, _`${schemaCode}.node`)),
      )
    },
  },
  {
    keyword: 'propertyNames',
    type: 'object',
    error: errorWith('key'),
    code(cxt) {
      forEachProperty(
        cxt,
        () => _`false`,
        (key) =>
          cxt.gen.if(_`!${testSubschema(cxt, { keyword: cxt.keyword, data: key })}`, () =>
            addError(cxt, { key }),
          ),
      )
    },
  },
  {
    keyword: ['minProperties', 'maxProperties'],
    type: 'object',
    schemaType: 'number',
    $data: true,
    code(cxt) {
      const count = _`${helper(cxt.gen, 'presentKeys')}(${cxt.data}).length`
      const beyond = cxt.keyword === 'minProperties' ? _`<` : _`>`
      cxt.fail$data(_`${count} ${beyond} ${cxt.schemaCode}`)
    },
  },
]
