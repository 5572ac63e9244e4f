import { currentValidation } from '../../schema/globals.js'
import { validateRecursive, withRecursion } from '../recursion.js'
import { appendErrors, nestErrors, takeErrors, unwrap } from '../runtime.js'
import { isOfKind } from '../../schema/kinds.js'
import { allowedKinds } from '../../schema/node-queries.js'
import type { RefTarget, ValidatorError, SchemaNode, Validate } from '../../schema/node.js'
import type { PrecompiledTarget } from './table.js'

function reachesRecursion({ refTarget, items, anyOf = [] }: SchemaNode): boolean {
  if ((refTarget as PrecompiledTarget | undefined)?.reachesRecursion) return true
  return items ? reachesRecursion(items) : anyOf.some(reachesRecursion)
}

function errorsOfTarget(target: RefTarget, data: unknown): ValidatorError[] | null {
  if (target.recursive) return validateRecursive(target, data)
  // The build has generated a validator for every target that has a name.
  const validate = target.validate!
  return validate(data) ? null : takeErrors(validate)
}

function addItemErrors(items: SchemaNode, list: unknown[], errors: ValidatorError[]): void {
  const loopStart = errors.length
  for (let index = 0; index < list.length; index++) {
    const before = errors.length
    addErrors(items, unwrap(list[index]), errors)
    if (errors.length > before) nestErrors(errors, before, index, loopStart)
  }
}

function addUnionError(node: SchemaNode, data: unknown, errors: ValidatorError[]): void {
  const branches: ValidatorError[][] = []
  const fits = node.anyOf?.some((branch, index) => {
    const allowed = allowedKinds(branch)
    if (allowed && !isOfKind(data, allowed)) return false
    const branchErrors: ValidatorError[] = []
    addErrors(branch, data, branchErrors)
    branches[index] = branchErrors
    return !branchErrors.length
  })
  if (fits) return
  errors.push({
    keyword: 'anyOf',
    schema: node.anyOf,
    parentSchema: node,
    data,
    params: { branches },
  })
}

function addErrors(node: SchemaNode, data: unknown, errors: ValidatorError[]): void {
  const { kinds, items, anyOf, refTarget } = node
  const found = refTarget ? errorsOfTarget(refTarget, data) : node.foreign?.(data)
  if (found) {
    appendErrors(errors, found)
  } else if (kinds && !isOfKind(data, kinds)) {
    errors.push({ keyword: 'kinds', schema: kinds, parentSchema: node, data })
  } else if (items) {
    addItemErrors(items, data as unknown[], errors)
  } else if (anyOf) {
    addUnionError(node, data, errors)
  }
}

/**
 * A precompiled build has a validator for each named type, but not for expressions such as
 * `Item[] | null`. This interprets the few kinds of node that those make, and gives the same errors
 * as generated code would.
 */
export function compile(node: SchemaNode): Validate {
  const validate: Validate = (value) => {
    currentValidation.sawProxy = false
    const errors: ValidatorError[] = []
    addErrors(node, unwrap(value), errors)
    validate.errors = errors
    return !errors.length
  }
  return reachesRecursion(node) ? withRecursion(validate) : validate
}
