import { Name, type Code, type ValidateFunction } from 'ajv'
import { childrenOf } from '../../schema/link/traverse.js'
import type { RefTarget, SchemaNode } from '../../schema/node.js'
import { AjvEngine } from '../../validate/ajv/ajv-engine.js'
import { mustBeInlined } from '../../validate/node-stats.js'
import { toJsonText } from '../schemas/json.js'

/** The parameter of each generated factory. */
const NODE = new Name('node')

/** A table of properties, which the function that is being generated calls. */
interface TableUse {
  variable: Name
  node: SchemaNode
  /** The code that reaches `node` from the factory's parameter. */
  reference: Code
}

/** The targets whose validators the node's validator calls. */
function calledTargets(node: SchemaNode): RefTarget[] {
  const { refTarget } = node
  const nested = childrenOf(node).flatMap(calledTargets)
  if (!refTarget) return nested
  return mustBeInlined(refTarget)
    ? [...nested, ...calledTargets(refTarget.node)]
    : [...nested, refTarget]
}

/** Ajv numbers its functions, which is all that would tell two equal ones apart. */
function withoutName(code: string, name: Name): string {
  const stringOrName = new RegExp(String.raw`("(?:[^"\\]|\\.)*")|\b${name}\b`, 'g')
  return code.replace(stringOrName, (_match, string?: string) => string ?? 'validate')
}

/**
 * Generates the source of validators. It comes as factories, `(node) => validate`, which reach all
 * that they need through their node. So one factory serves all nodes for which the same code is
 * generated: every `string`, and `Pet[]` as well as `Order[]`.
 */
export class ValidatorCode {
  readonly code: string[] = []
  /** The name of the factory for each target that has been added, or is called by one. */
  readonly factories = new Map<RefTarget, string>()
  private readonly byCode = new Map<string, string>()
  /** Saves generating the code again, for nodes that call no other validator. */
  private readonly byJson = new Map<string, string>()
  private tableUses: TableUse[] = []
  /** Ajv notes here which helpers and patterns it has declared, so that each is declared once. */
  private readonly declared = {}
  private readonly engine = new AjvEngine(
    {},
    {
      entryNode: NODE,
      declareTable: (node, reference) => {
        const variable = new Name(`table${this.tableUses.length}`)
        this.tableUses.push({ variable, node, reference })
        return variable
      },
    },
  )

  /** Throws `SchemaError` if the target, or one that it calls, does not compile. */
  add(root: RefTarget): void {
    const added = new Map<RefTarget, string>()
    const pending = new Set([root])
    for (const target of pending) {
      if (this.factories.has(target)) continue
      for (const called of calledTargets(target.node)) pending.add(called)
      added.set(target, this.factoryFor(target.node, target.name))
    }
    for (const [target, factory] of added) this.factories.set(target, factory)
  }

  private factoryFor(node: SchemaNode, typeName: string | undefined): string {
    // The code of any other node also depends on what it refers to: a union tests its branches' kinds.
    if (calledTargets(node).length) return this.generate(node, typeName)
    const json = toJsonText(node)
    const factory = this.byJson.get(json) ?? this.generate(node, typeName)
    this.byJson.set(json, factory)
    return factory
  }

  private generate(node: SchemaNode, typeName: string | undefined): string {
    const tableUses: TableUse[] = []
    this.tableUses = tableUses
    const compiled = this.engine.compileTarget({ node, name: typeName }, { outermost: false })
    const { scopeValues, validateCode, validateName } = (compiled as ValidateFunction).source!
    const tables = tableUses.map((use) => this.tableCode(use, typeName))
    const body = withoutName(
      `${tables.join('')}${validateCode};return ${validateName}`,
      validateName,
    )
    const known = this.byCode.get(body)
    if (known) return known

    const factory = `factory${this.byCode.size}`
    this.byCode.set(body, factory)
    this.code.push(
      String(this.engine.ajv.scope.scopeCode(scopeValues, this.declared)),
      `function ${factory}(${NODE}) {${body}}`,
    )
    return factory
  }

  private tableCode({ variable, node, reference }: TableUse, typeName: string | undefined): string {
    const properties = Object.values(node.properties ?? {})
    const factories = properties.map((property) => this.factoryFor(property, typeName))
    return `const ${variable} = helpers.propertyTable(${reference}, [${factories.join()}]);`
  }
}
