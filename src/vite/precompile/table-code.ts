import { Name, type ValidateFunction } from 'ajv'
import { awaitedIn } from '../../schema/awaited.js'
import { nodesOf } from '../../schema/link/traverse.js'
import type { NamedType } from '../../schema/registry.js'
import { AjvEngine } from '../../validate/ajv/ajv-engine.js'
import { isInlined, statsOf } from '../../validate/node-stats.js'
import type { RefTarget } from '../../schema/node.js'
import { keyOf, type PrecompiledTarget, type Table } from '../../validate/precompiled/table.js'
import { messageOf } from '../../schema/schema-error.js'
import { DIST } from '../own-package.js'
import type { Parse } from '../analysis/syntax.js'
import type { LinkResult } from '../schemas/linked-types.js'
import { IMPORT_CONTEXT } from '../setup/module.js'
import { DataCode } from './data-code.js'
import { formatsCode } from './formats-code.js'

/** Generates the source of validators, and of those that they call. */
class ValidatorCode {
  readonly code: string[] = []
  /** Targets that the generated code calls, and that need code of their own. */
  private readonly called = new Set<RefTarget>()
  private readonly compiled = new Set<RefTarget>()
  /** Ajv notes here which helpers and patterns it has declared, so that each is declared once. */
  private readonly declared = {}
  private readonly engine: AjvEngine

  constructor(private readonly data: DataCode) {
    this.engine = new AjvEngine({}, (target) => {
      if (!isInlined(target)) this.called.add(target)
      return new Name(data.nameOf(target))
    })
  }

  /** Throws `SchemaError`. */
  add(root: PrecompiledTarget): void {
    this.compile(root)
    for (const target of this.called) this.compile(target)
    this.called.clear()
    if (root.recursive || statsOf(root.node).reachesRecursion) root.reachesRecursion = true
  }

  private compile(target: RefTarget): void {
    if (this.compiled.has(target)) return
    const { source } = this.engine.compileTarget(target, {
      outermost: false,
    }) as unknown as ValidateFunction
    const { scopeValues, validateCode, validateName } = source!
    this.compiled.add(target)
    this.code.push(
      String(this.engine.ajv.scope.scopeCode(scopeValues, this.declared)),
      validateCode,
      `${this.data.nameOf(target)}.validate = ${validateName};`,
    )
  }
}

export interface TableCode {
  code: string
  /** Types that link but do not compile. */
  failures: string[]
}

/**
 * A module that adds types to the precompiled resolver of `_t`. Each comes as data, from which
 * errors are explained, with its generated validator attached.
 */
export function tableCode(
  linked: Map<string, LinkResult>,
  named: NamedType[],
  parse: Parse,
): TableCode {
  const data = new DataCode()
  const validators = new ValidatorCode(data)
  const types: Table = []
  const failures = new Map<RefTarget, string>()
  const promiseTypes = new Set<RefTarget>()

  function compile(name: string, target: RefTarget): LinkResult {
    try {
      validators.add(target)
      // A promise's type also needs a validator for the value that it resolves to.
      const node = !promiseTypes.has(target) && awaitedIn(target)
      if (node) {
        promiseTypes.add(target)
        const result = { node, name: node.refTarget?.name }
        validators.add(result)
        target.awaited = { refTarget: result }
      }
      return target
    } catch (thrown) {
      failures.set(target, `${name} cannot be precompiled. ${messageOf(thrown)}`)
      return messageOf(thrown)
    }
  }

  const roots = [...linked.values()].flatMap((type) => (typeof type === 'string' ? [] : type.node))
  // The names of source files are not for the public.
  for (const node of nodesOf(roots)) delete node.declaredAt

  for (const [name, type] of linked) {
    types.push([keyOf(name), typeof type === 'string' ? type : compile(name, type)])
  }

  data.visit(types)
  const functions = validators.code.join('\n')
  const code = [
    `import * as helpers from ${JSON.stringify(`${DIST}/precompiled.js`)}`,
    IMPORT_CONTEXT,
    formatsCode(functions, parse),
    data.declarations(),
    functions,
    `context.resolver.add(${data.expression(types)}, ${JSON.stringify(named)})`,
  ].join(';\n')
  return { code, failures: [...failures.values()] }
}
