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

/**
 * Generates the source of validators. It comes as factories, `(node) => validate`, which reach all
 * that they need through their node. So one factory serves all nodes of the same structure: every
 * `string`, and `Pet[]` as well as `Order[]`.
 */
export class ValidatorCode {
  readonly code: string[] = []
  /** The name of the factory for each target that has been added, or is called by one. */
  readonly factories = new Map<RefTarget, string>()
  private readonly byStructure = new Map<string, string>()
  /** All targets met so far, to tell them from a user's data in `const` and `enum`. */
  private readonly targets = new Set<unknown>()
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
      for (const called of calledTargets(target.node)) {
        pending.add(called)
        this.targets.add(called)
      }
      added.set(target, this.factoryFor(target.node, target.name))
    }
    for (const [target, factory] of added) this.factories.set(target, factory)
  }

  /** A node as text, with only as much of each target as matters to the code that calls it. */
  structureOf(node: SchemaNode): string {
    return toJsonText(node, (value) =>
      this.targets.has(value) ? `\0target ${Boolean((value as RefTarget).recursive)}` : value,
    )
  }

  private factoryFor(node: SchemaNode, typeName: string | undefined): string {
    const structure = this.structureOf(node)
    const known = this.byStructure.get(structure)
    if (known) return known

    const tableUses: TableUse[] = []
    this.tableUses = tableUses
    const compiled = this.engine.compileTarget({ node, name: typeName }, { outermost: false })
    const { scopeValues, validateCode, validateName } = (compiled as ValidateFunction).source!
    const tables = tableUses.map((use) => this.tableCode(use, typeName))
    const factory = `factory${this.byStructure.size}`
    this.byStructure.set(structure, factory)
    this.code.push(
      String(this.engine.ajv.scope.scopeCode(scopeValues, this.declared)),
      `function ${factory}(${NODE}) {${tables.join('')}${validateCode};return ${validateName}}`,
    )
    return factory
  }

  private tableCode({ variable, node, reference }: TableUse, typeName: string | undefined): string {
    const properties = Object.values(node.properties ?? {})
    const factories = properties.map((property) => this.factoryFor(property, typeName))
    return `const ${variable} = helpers.propertyTable(${reference}, [${factories.join()}]);`
  }
}
