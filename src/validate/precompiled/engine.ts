import { append, follow, nest, run, takeErrors, unwrap, withRecursion } from '../runtime.js'
import { isOfKind } from '../../schema/kinds.js'
import {
  findInConjuncts,
  type ValidatorError,
  type SchemaNode,
  type Validate,
} from '../../schema/node.js'
import type { PrecompiledTarget } from './table.js'

function loops({ unit, items, anyOf = [] }: SchemaNode): boolean {
  return (
    Boolean((unit as PrecompiledTarget | undefined)?.loops) || (items ? [items] : anyOf).some(loops)
  )
}

function check(node: SchemaNode, data: unknown, errors: ValidatorError[]): ValidatorError[] {
  const { kinds, items, anyOf, unit } = node
  const found = unit
    ? unit.recursive
      ? follow(unit, data)
      : !unit.validate!(data) && takeErrors(unit.validate!)
    : node.foreign?.(data)
  if (found) return append(errors, found)

  if (kinds && !isOfKind(data, kinds)) {
    errors.push({ keyword: 'kinds', schema: kinds, parentSchema: node, data })
  } else if (items) {
    const start = errors.length
    for (let index = 0; index < (data as unknown[]).length; index++) {
      const before = errors.length
      check(items, unwrap((data as unknown[])[index]), errors)
      if (errors.length > before) nest(errors, before, index, start)
    }
  } else if (anyOf) {
    const branches: ValidatorError[][] = []
    const fits = anyOf.some((branch, index) => {
      const allowed = findInConjuncts(branch, (part) => part.kinds)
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
    run.reactive = false
    const errors = check(node, unwrap(value), [])
    validate.errors = errors
    return !errors.length
  }
  return loops(node) ? withRecursion(validate) : validate
}
