// Generated code for each property would be most of a precompiled bundle. So an object's validator
// loops over a table instead, and properties of the same type share their code.
import { currentValidation } from '../../schema/globals.js'
import type { SchemaNode, Validate, ValidatorError } from '../../schema/node.js'
import { readInherited, takeErrors, unwrapProperty } from '../runtime.js'

/**
 * Generated code that serves all nodes of one structure. It gives the validator for one of them.
 */
export type ValidatorFactory = (node: SchemaNode) => Validate

interface PropertyRow {
  key: string
  isRequired: boolean
  /** Every object inherits the key, as it does `toString`. */
  isInherited: boolean
  /** Where the type is just a primitive one: a value with this `typeof` needs no call to pass. */
  passesAs?: string
  validate: Validate
}

/** Gives the errors of an object's declared properties, or `null` for none. */
type PropertiesValidator = (object: object) => ValidatorError[] | null

function primitiveOf({ kinds, ...others }: SchemaNode): string | undefined {
  if (Object.keys(others).length) return undefined
  return kinds?.find((kind) => kind === 'string' || kind === 'boolean')
}

/** `factories` has one for each of the node's properties, in their order. */
export function propertyTable(
  node: SchemaNode,
  factories: ValidatorFactory[],
): PropertiesValidator {
  const required = new Set(Array.isArray(node.required) ? node.required : [])
  const rows = Object.entries(node.properties ?? {}).map(([key, property], index): PropertyRow => ({
    key,
    isRequired: required.has(key),
    isInherited: key in Object.prototype,
    passesAs: primitiveOf(property),
    validate: factories[index]!(property),
  }))

  return (object) => {
    let errors: ValidatorError[] | null = null
    for (const { key, isRequired, isInherited, passesAs, validate } of rows) {
      const held = isInherited
        ? readInherited(object, key)
        : (object as Record<string, unknown>)[key]
      if (typeof held === passesAs) continue
      const member = typeof held === 'object' ? unwrapProperty(held) : held
      if (member === undefined) {
        if (!isRequired) continue
        if (currentValidation.isArgument && node.optionalInArguments?.includes(key)) continue
        errors ??= []
        errors.push({ keyword: 'required', params: { key }, parentSchema: node, data: object })
      } else if (!validate(member)) {
        errors ??= []
        errors.push({ keyword: 'at', key, errors: takeErrors(validate) })
      }
    }
    return errors
  }
}
