import { Name, type ValidateFunction } from 'ajv'
import { MOST_PROMISE_DEPTH } from '../../guard/slot.js'
import type { NamedType } from '../../schema/catalog.js'
import { AjvEngine } from '../../schema/engine/ajv-engine.js'
import { isInlined, survey } from '../../schema/engine/survey.js'
import { branchesOf, type SchemaNode, type Unit } from '../../schema/node.js'
import { keyOf, type PrecompiledUnit, type Table } from '../../schema/precompiled/table.js'
import { messageOf } from '../../schema/schema-error.js'
import { DIST } from '../own-package.js'
import type { Parse } from '../production/syntax.js'
import { REACH_CORE } from '../setup.js'
import { DataCode } from './data-code.js'
import { formatsCode } from './formats-code.js'

/** The nodes that a promised result is checked against; nothing if the type names no promise. */
function awaitedParts(node: SchemaNode, depth = 0): SchemaNode[] | undefined {
  if (node.kinds?.join() === 'Promise') return node.resolves ? [node.resolves] : []
  if (depth > MOST_PROMISE_DEPTH) return undefined
  const members = node.unit ? [node.unit.node] : (branchesOf(node) ?? [])
  const parts = members.map((member) => awaitedParts(member, depth + 1))
  return parts.some(Boolean) ? parts.flatMap((each, index) => each ?? members[index]!) : undefined
}

/** Generates the source of validators, and of those that they call. */
class Validators {
  readonly code: string[] = []
  private readonly wanted = new Set<Unit>()
  private readonly done = new Set<Unit>()
  private readonly declared = {}
  private readonly engine: AjvEngine

  constructor(private readonly data: DataCode) {
    this.engine = new AjvEngine({}, (unit) => {
      if (!isInlined(unit)) this.wanted.add(unit)
      return new Name(data.nameOf(unit))
    })
  }

  /** Throws `SchemaError`. */
  add(root: PrecompiledUnit): void {
    this.compile(root)
    for (const unit of this.wanted) this.compile(unit)
    this.wanted.clear()
    if (root.recursive || survey(root.node).reachesRecursion) root.loops = true
  }

  private compile(unit: Unit): void {
    if (this.done.has(unit)) return
    const { source } = this.engine.compileUnit(unit, false) as unknown as ValidateFunction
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

/** A module that adds the types to the precompiled catalog of `_t`. */
export function tableCode(
  linked: Map<string, Unit | string>,
  named: NamedType[],
  parse: Parse,
): TableCode {
  const data = new DataCode()
  const validators = new Validators(data)
  const table: Table = { named, types: [], parts: [] }
  const failures = new Map<Unit, string>()
  const parts = new Map<SchemaNode, Unit>()

  function compile(name: string, unit: Unit): Unit | string {
    try {
      validators.add(unit)
      for (const node of awaitedParts(unit.node) ?? []) {
        const part = parts.get(node) ?? { node }
        validators.add(part)
        parts.set(node, part)
      }
      return unit
    } catch (thrown) {
      failures.set(unit, `${name} cannot be precompiled. ${messageOf(thrown)}`)
      return messageOf(thrown)
    }
  }

  for (const [name, type] of linked) {
    table.types.push([keyOf(name), typeof type === 'string' ? type : compile(name, type)])
  }
  table.parts = [...parts.values()]
  data.visit(table)
  const functions = validators.code.join('\n')
  const code = [
    `import * as helpers from ${JSON.stringify(`${DIST}/precompiled.js`)}`,
    REACH_CORE,
    formatsCode(functions, parse),
    data.declarations(),
    functions,
    `core.catalog.add(${data.expression(table)})`,
  ].join(';\n')
  return { code, failures: [...failures.values()] }
}
