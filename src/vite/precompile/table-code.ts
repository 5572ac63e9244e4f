import { Name, type ValidateFunction } from 'ajv'
import { awaitedIn } from '../../schema/awaited.js'
import type { NamedType } from '../../schema/registry.js'
import { AjvEngine } from '../../validate/ajv/ajv-engine.js'
import { isInlined, statsOf } from '../../validate/node-stats.js'
import type { RefTarget } from '../../schema/node.js'
import { keyOf, type PrecompiledTarget, type Table } from '../../validate/precompiled/table.js'
import { messageOf } from '../../schema/schema-error.js'
import { DIST } from '../own-package.js'
import type { Parse } from '../production/syntax.js'
import { REACH_CORE } from '../setup.js'
import { DataCode } from './data-code.js'
import { formatsCode } from './formats-code.js'

/** Generates the source of validators, and of those that they call. */
class Validators {
  readonly code: string[] = []
  private readonly wanted = new Set<RefTarget>()
  private readonly done = new Set<RefTarget>()
  private readonly declared = {}
  private readonly engine: AjvEngine

  constructor(private readonly data: DataCode) {
    this.engine = new AjvEngine({}, (unit) => {
      if (!isInlined(unit)) this.wanted.add(unit)
      return new Name(data.nameOf(unit))
    })
  }

  /** Throws `SchemaError`. */
  add(root: PrecompiledTarget): void {
    this.compile(root)
    for (const unit of this.wanted) this.compile(unit)
    this.wanted.clear()
    if (root.recursive || statsOf(root.node).reachesRecursion) root.reachesRecursion = true
  }

  private compile(unit: RefTarget): void {
    if (this.done.has(unit)) return
    const { source } = this.engine.compileTarget(unit, {
      outermost: false,
    }) as unknown as ValidateFunction
    const { scopeValues, validateCode, validateName } = source!
    this.done.add(unit)
    this.code.push(
      String(this.engine.ajv.scope.scopeCode(scopeValues, this.declared)),
      validateCode,
      `${this.data.nameOf(unit)}.validate = ${validateName};`,
    )
  }
}

export interface TableCode {
  code: string
  /** Types that link but do not compile. */
  failures: string[]
}

/** A module that adds the types to the precompiled resolver of `_t`. */
export function tableCode(
  linked: Map<string, RefTarget | string>,
  named: NamedType[],
  parse: Parse,
): TableCode {
  const data = new DataCode()
  const validators = new Validators(data)
  const types: Table = []
  const failures = new Map<RefTarget, string>()
  const withResult = new Set<RefTarget>()

  function compile(name: string, unit: RefTarget): RefTarget | string {
    try {
      validators.add(unit)
      const node = !withResult.has(unit) && awaitedIn(unit)
      if (node) {
        withResult.add(unit)
        const result = { node, name: node.refTarget?.name }
        validators.add(result)
        unit.awaited = { refTarget: result }
      }
      return unit
    } catch (thrown) {
      failures.set(unit, `${name} cannot be precompiled. ${messageOf(thrown)}`)
      return messageOf(thrown)
    }
  }

  for (const [name, type] of linked) {
    types.push([keyOf(name), typeof type === 'string' ? type : compile(name, type)])
  }

  data.visit(types)
  const functions = validators.code.join('\n')
  const code = [
    `import * as helpers from ${JSON.stringify(`${DIST}/precompiled.js`)}`,
    REACH_CORE,
    formatsCode(functions, parse),
    data.declarations(),
    functions,
    `core.resolver.add(${data.expression(types)}, ${JSON.stringify(named)})`,
  ].join(';\n')
  return { code, failures: [...failures.values()] }
}
