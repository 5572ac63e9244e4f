import { awaitedIn } from '../../schema/awaited.js'
import { nodesOf } from '../../schema/link/traverse.js'
import type { NamedType } from '../../schema/registry.js'
import { statsOf } from '../../validate/node-stats.js'
import type { RefTarget, SchemaNode } from '../../schema/node.js'
import { keyOf, type PrecompiledTarget, type Table } from '../../validate/precompiled/table.js'
import { messageOf } from '../../schema/schema-error.js'
import { DIST } from '../own-package.js'
import type { Parse } from '../../syntax/nodes.js'
import type { LinkResult } from '../schemas/linked-types.js'
import { IMPORT_CONTEXT } from '../setup/module.js'
import { DataCode } from './data-code.js'
import { formatsCode } from './formats-code.js'
import { ValidatorCode } from './validator-code.js'

export interface TableCode {
  code: string
  /** Types that link but do not compile. */
  failures: string[]
  /** The schema of each named type as JSON, to tell by which are large. */
  typeTexts: Map<string, string>
}

/** A node as JSON, without the types that it refers to. */
function ownText(node: SchemaNode): string {
  return JSON.stringify(node, (key, value: unknown) => (key === 'refTarget' ? {} : value))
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
  const validators = new ValidatorCode()
  const types: Table = []
  const failures = new Map<RefTarget, string>()
  const promiseTypes = new Set<RefTarget>()

  function add(target: PrecompiledTarget): void {
    validators.add(target)
    if (target.recursive || statsOf(target.node).reachesRecursion) target.reachesRecursion = true
  }

  function compile(name: string, target: RefTarget): LinkResult {
    try {
      add(target)
      // A promise's type also needs a validator for the value that it resolves to.
      const node = !promiseTypes.has(target) && awaitedIn(target)
      if (node) {
        promiseTypes.add(target)
        const result = { node, name: node.refTarget?.name }
        add(result)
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
  for (const node of nodesOf(roots)) {
    delete node.declaredAt
    if (!node.field?.isHidden) delete node.field
    // The members of a numeric enum, which only Drift reads.
    if (node.kinds?.includes('number')) delete node.keyNames
  }

  for (const [name, type] of linked) {
    types.push([keyOf(name), typeof type === 'string' ? type : compile(name, type)])
  }

  // Named before any data is written, so that each is written as its variable.
  const instances = [...validators.factories].map(
    ([target, factory]) => `[${data.nameOf(target)},${factory}]`,
  )
  data.visit([types, ...validators.factories.keys()])
  const functions = validators.code.join('\n')
  const code = [
    `import * as helpers from ${JSON.stringify(`${DIST}/precompiled.js`)}`,
    IMPORT_CONTEXT,
    formatsCode(functions, parse),
    data.declarations(),
    functions,
    `for (const [target, factory] of [${instances.join()}]) target.validate = factory(target.node)`,
    `context.resolver.add(${data.expression(types)}, ${JSON.stringify(named)})`,
  ].join(';\n')
  const typeTexts = new Map<string, string>()
  for (const { name, node } of validators.factories.keys()) {
    if (name) typeTexts.set(name, (typeTexts.get(name) ?? '') + ownText(node))
  }
  return { code, failures: [...failures.values()], typeTexts }
}
