import { currentValidation } from '../../schema/globals.js'
import { validateRecursive, withRecursion } from '../recursion.js'
import { appendErrors, nestErrors, takeErrors, unwrap } from '../runtime.js'
import { isOfKind } from '../../schema/kinds.js'
import { allowedKinds } from '../../schema/node-queries.js'
import type { ValidatorError, SchemaNode, Validate } from '../../schema/node.js'
import type { PrecompiledTarget } from './table.js'

function reachesRecursion({ refTarget, items, anyOf = [] }: SchemaNode): boolean {
  return (
    Boolean((refTarget as PrecompiledTarget | undefined)?.reachesRecursion) ||
    (items ? [items] : anyOf).some(reachesRecursion)
  )
}

function check(node: SchemaNode, data: unknown, errors: ValidatorError[]): ValidatorError[] {
  const { kinds, items, anyOf, refTarget } = node
  const found = refTarget
    ? refTarget.recursive
      ? validateRecursive(refTarget, data)
      : !refTarget.validate!(data) && takeErrors(refTarget.validate!)
    : node.foreign?.(data)
  if (found) return appendErrors(errors, found)

  if (kinds && !isOfKind(data, kinds)) {
    errors.push({ keyword: 'kinds', schema: kinds, parentSchema: node, data })
  } else if (items) {
    const start = errors.length
    for (let index = 0; index < (data as unknown[]).length; index++) {
      const before = errors.length
      check(items, unwrap((data as unknown[])[index]), errors)
      if (errors.length > before) nestErrors(errors, before, index, start)
    }
  } else if (anyOf) {
    const branches: ValidatorError[][] = []
    const fits = anyOf.some((branch, index) => {
      const allowed = allowedKinds(branch)
      if (allowed && !isOfKind(data, allowed)) return false
      return !(branches[index] = check(branch, data, [])).length
    })

    if (!fits)
      errors.push({
        keyword: 'anyOf',
        schema: anyOf,
        parentSchema: node,
        data,
        params: { branches },
      })
  }
  return errors
}

/**
 * Runs the few kinds of node that an expression makes, and leaves named types to their generated
 * validators. Its errors are those that generated code gives for the same nodes.
 */
export function compile(node: SchemaNode): Validate {
  const validate: Validate = (value) => {
    currentValidation.sawProxy = false
    const errors = check(node, unwrap(value), [])
    validate.errors = errors
    return !errors.length
  }
  return reachesRecursion(node) ? withRecursion(validate) : validate
}
