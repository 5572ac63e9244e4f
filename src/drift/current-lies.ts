// A row of the log is as it was when it was written, and is marked as mended only when all its issues
// are. Drift drops each lie as soon as its own declaration takes what came.
import { nodesAlong } from '../explain/applied-nodes.js'
import type { GuardContext } from '../guard/context.js'
import { coveringRules } from '../report/ignore/matching.js'
import type { LoggedViolation } from '../report/log.js'
import type { Reporter } from '../report/reporter.js'
import { branchesOf, findInAllOf } from '../schema/node-queries.js'
import type { SchemaNode } from '../schema/node.js'
import { errorsOf } from '../validate/engine.js'
import type { TypeResolver } from '../validate/type-resolver.js'
import type { Source } from './checked.js'
import { loggedLies, type Logged, type LoggedLie } from './logged.js'
import { mayBe, RULES_OF_TYPES } from './notes.js'
import { splitField, typeName } from './report.js'
import { describeField, propertiesOf, type Property } from './walk.js'

type Entry = Logged & { node?: SchemaNode }

/** A row stays in the log until rules cover all of its issues, so each is asked about alone. */
function toEntry(logged: LoggedViolation, { ignored }: Reporter): Entry {
  const { violation, file, sentences, gaps, node } = logged
  const lies = logged.lies.map(({ got, variant }, index) => {
    const alone = { ...violation, issues: violation.issues.slice(index, index + 1) }
    const rules = coveringRules(ignored.rules, { violation: alone, file, lies: [{ got }] })
    return { got, isLiteral: variant !== undefined, isIgnored: Boolean(rules) }
  })
  return { violation, comparisons: sentences, gaps, lies, node }
}

/** The properties that are written inside one type, and not those of the named types that it uses. */
function propertiesIn(root: SchemaNode): Property[] {
  const nodes = new Set([root])
  // The loop comes to the nodes that it adds, too.
  for (const node of nodes) {
    const { refTarget, items, additionalProperties, properties = {} } = node
    const inner = [
      node === root || !refTarget?.name ? refTarget?.node : undefined,
      items,
      additionalProperties,
      ...Object.values(properties),
      ...(node.allOf ?? []),
      ...(branchesOf(node) ?? []),
    ]
    for (const each of inner) if (each) nodes.add(each)
  }
  return [...nodes].flatMap((node) => propertiesOf([node]))
}

/** The properties of the named type that declares the lie's field, if the guard knows that type. */
function propertiesNow(resolver: TypeResolver, { type }: LoggedLie): Property[] | undefined {
  // The name has those of namespaces before it, and of the properties of nested literals after it.
  const names = typeName(type).split('.')
  const isOfType = ({ field, key }: Property): boolean => splitField(field.id, [key]).type === type
  for (const { name, address } of resolver.list()) {
    if (!names.includes(name)) continue
    const properties = propertiesIn(resolver.resolve(address).node)
    if (properties.some(isOfType)) return properties
  }
  return undefined
}

/** The property as it was declared when the lie was logged. */
function propertyThen({ entry, issue }: LoggedLie<Entry>): Property | undefined {
  const { path, rule, field: id } = issue
  const levels = nodesAlong(entry.node, { path, rule, error: { keyword: 'not' } })
  return levels
    .flatMap((level) => propertiesOf(level.map(({ node }) => node)))
    .findLast(({ field }) => id === field.id || id!.startsWith(`${field.id}[`))
}

function takes(resolver: TypeResolver, property: Property, { finding }: LoggedLie): boolean {
  const { got, literal, rule, field } = finding
  let node: SchemaNode | undefined = property.node
  const levelsInside = field!.slice(property.field.id.length).split('[').length - 1
  for (let level = 0; node && level < levelsInside; level++) {
    const alternatives: SchemaNode[] = findInAllOf(node, branchesOf) ?? [node]
    node = alternatives
      .map((each) =>
        findInAllOf(each, ({ items, additionalProperties }) => items ?? additionalProperties),
      )
      .find(Boolean)
  }
  if (!node || !got) return false
  if (got === 'missing' && !levelsInside) return property.isOptional
  if (got === 'null' || literal !== undefined)
    return !errorsOf(resolver.engine.compile(node), literal ?? null)
  return RULES_OF_TYPES.includes(rule!) && mayBe(node, got)
}

/** The log's lies that still hold, with their declarations as they are now. */
export function currentLies(
  { reporter, resolver }: GuardContext,
  counted: Map<string, Property>,
  nameOf: (source: Source) => string,
): LoggedLie[] {
  const entries = Array.from(reporter.log.entries.values(), (each) => toEntry(each, reporter))
  return loggedLies(entries, nameOf).flatMap((lie) => {
    const then = propertyThen(lie)
    if (!then) return lie
    let now: Property | undefined
    try {
      const properties = propertiesNow(resolver, lie) ?? [counted.get(then.field.id) ?? then]
      now = properties.find(({ field }) => field.id === then.field.id)
    } catch {
      // The type is broken at present, which does not mend it.
      now = then
    }
    if (!now) return []
    const { declared, declaredAt } = describeField(now)
    // `Required<Book>` refuses what `Book` has always taken, so only a change can mend.
    const hasChanged = declared !== describeField(then).declared
    if (hasChanged && takes(resolver, now, lie)) return []

    const { finding } = lie
    if (RULES_OF_TYPES.includes(finding.rule!)) finding.expected = undefined
    Object.assign(finding, { declared, declaredAt })
    return lie
  })
}
