import type { Engine } from '../engine/engine.js'
import { append, follow, nest, run, takeErrors, unwrap, withRecursion } from '../engine/runtime.js'
import { isOfKind } from '../kinds.js'
import { findInConjuncts, type RawError, type SchemaNode, type Validate } from '../node.js'
import { SchemaError } from '../schema-error.js'
import type { PrecompiledUnit } from './table.js'

/**
 * Runs the few kinds of node that an expression makes, and leaves named types to their generated
 * validators. Its errors are those that generated code gives for the same nodes.
 */
export class PrecompiledEngine implements Engine {
  readonly parts = new Map<SchemaNode, PrecompiledUnit>()

  compile(node: SchemaNode): Validate {
    const validate: Validate = (value) => {
      run.reactive = false
      const errors: RawError[] = []
      this.check(node, unwrap(value), errors)
      validate.errors = errors.length ? errors : null
      return !errors.length
    }
    return this.loops(node) ? withRecursion(validate) : validate
  }

  /** Whether the node leads to recursion. Throws if it has a keyword that would go unchecked. */
  private loops(node: SchemaNode): boolean {
    const {
      kinds: _kinds,
      foreign: _foreign,
      resolves: _resolves,
      unit,
      items,
      anyOf = [],
      ...rest
    } = node
    const target: PrecompiledUnit | undefined = this.parts.get(node) ?? unit
    if (target) return Boolean(target.loops)
    if (Object.keys(rest).length) throw new SchemaError('This part of a type was not precompiled.')
    return (items ? [items] : anyOf).filter((child) => this.loops(child)).length > 0
  }

  private check(node: SchemaNode, data: unknown, errors: RawError[]): void {
    const { kinds, items, anyOf } = node
    const unit = this.parts.get(node) ?? node.unit
    const found = !unit
      ? node.foreign?.(data)
      : unit.recursive
        ? follow(unit, data)
        : !unit.validate!(data) && takeErrors(unit.validate!)
    if (found) append(errors, found)
    if (unit) return

    if (kinds && !isOfKind(data, kinds)) {
      errors.push({ keyword: 'kinds', schema: kinds, parentSchema: node, data, params: {} })
    } else if (items) {
      const start = errors.length
      for (let index = 0; index < (data as unknown[]).length; index++) {
        const before = errors.length
        this.check(items, unwrap((data as unknown[])[index]), errors)
        if (errors.length > before) nest(errors, before, index, start)
      }
    } else if (anyOf) {
      let branches: RawError[][] | undefined
      for (const [index, branch] of anyOf.entries()) {
        const allowed = findInConjuncts(branch, (part) => part.kinds)
        if (allowed && !isOfKind(data, allowed)) continue
        const own: RawError[] = []
        this.check(branch, data, own)
        if (!own.length) return
        ;(branches ??= [])[index] = own
      }
      const params = { branches, count: 0 }
      errors.push({ keyword: 'anyOf', schema: anyOf, parentSchema: node, data, params })
    }
  }
}
