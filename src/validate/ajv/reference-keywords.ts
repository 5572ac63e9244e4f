import { _, Name, type CodeKeywordDefinition } from './ajv.js'
import type { RefTarget, Validate } from '../../schema/node.js'
import { isInlined, mustBeInlined, statsOf } from '../node-stats.js'
import { addErrors, helper, subschemaAt, unwrapInPlace, type Precompiling } from './codegen.js'

/** Ajv's variable for the value at which absolute `$data` pointers start. */
const ROOT_DATA = /* @__PURE__ */ new Name('rootData')

/** What one generated function validates. */
export interface EntryPoint {
  target: RefTarget
  /** It starts a validation, where the others are called in the course of one. */
  outermost: boolean
}

interface ReferenceOptions {
  precompiling?: Precompiling
  /** Makes the validator of a target that is not inlined. */
  createValidator: (target: RefTarget) => Validate
}

/**
 * The keywords that lead from one node to another for the same value. They replace Ajv's `$ref`.
 */
export function referenceKeywords({
  precompiling,
  createValidator,
}: ReferenceOptions): CodeKeywordDefinition[] {
  // A call is slower than inlined code, but keeps a bundle small.
  const inlines = precompiling ? mustBeInlined : isInlined
  return [
    {
      // The only keyword of every schema that Ajv is given.
      keyword: 'entry',
      code(cxt) {
        const { gen, data } = cxt
        const { target, outermost } = cxt.schema() as EntryPoint
        if (outermost) {
          gen.assign(_`${helper(gen, 'currentValidation')}.sawProxy`, false)
          unwrapInPlace(gen, data)
          if (statsOf(target.node).levelsReadAbove > 0) gen.assign(ROOT_DATA, data)
        }
        const reference = precompiling?.entryNode ?? gen.scopeValue('obj', { ref: target.node })
        cxt.subschema(subschemaAt(target.node, reference), gen.name('valid'))
      },
    },
    {
      keyword: 'refTarget',
      before: 'not',
      code(cxt) {
        const { gen, data } = cxt
        const target = cxt.schema as RefTarget
        const name = precompiling ? _`${cxt.schemaCode}` : gen.scopeValue('obj', { ref: target })
        if (inlines(target)) {
          const movesRoot =
            cxt.parentSchema.isDataRoot && statsOf(target.node).levelsReadAbove === Infinity
          const outerRoot = movesRoot ? gen.const('outer', ROOT_DATA) : undefined
          if (outerRoot) gen.assign(ROOT_DATA, data)
          cxt.subschema(subschemaAt(target.node, _`${name}.node`), gen.name('valid'))
          if (outerRoot) gen.assign(ROOT_DATA, outerRoot)
          return
        }
        target.validate ??= createValidator(target)
        addErrors(
          gen,
          target.recursive
            ? _`${helper(gen, 'validateRecursive')}(${name}, ${data})`
            : _`${name}.validate(${data}) ? null : ${helper(gen, 'takeErrors')}(${name}.validate)`,
        )
      },
    },
    {
      // The user's own keywords stand in a schema of their own, where they cannot clash with ours.
      keyword: 'custom',
      code(cxt) {
        cxt.subschema({ keyword: 'custom' }, cxt.gen.name('valid'))
      },
    },
  ]
}
