// Finds a field's declaration in its file as that is now, which may be after an edit that moved it.
import type { FixTarget } from '../../devtools/fix-protocol.js'
import { walk, type Node } from '../../syntax/nodes.js'
import { GONE, NoFix } from './no-fix.js'
import { ancestorsOf, type Source } from './sources.js'

const PROPERTY =
  /^(TS(Property|Method)Signature|(TSAbstract)?(PropertyDefinition|MethodDefinition|AccessorProperty)|TSParameterProperty|Property)$/
/** What a field's name has after that of its property: `[]`, `[0]` or `.key`. */
const STEP = /\[\d*\]|\.[^.[]+/g

/** The name of a field without its file: `Book.tags[]`. */
export function nameOf({ field, declaredAt }: FixTarget): string {
  return field.slice(declaredAt.file.length + 1)
}

/** The steps from a property to the field, such as `[]`. Nothing if the field is not in that property. */
export function stepsFrom(property: string, field: string): string[] | undefined {
  if (!field.startsWith(property)) return undefined
  const rest = field.slice(property.length)
  const steps = rest.match(STEP) ?? []
  return steps.join('') === rest ? steps : undefined
}

/** The node that spells a declaration's name. For a parameter, it spans the type as well. */
export function keyOf(node: Node): Node {
  return node.key ?? node.parameter.left ?? node.parameter
}

function textOf(name: Node | undefined): string | undefined {
  if (name?.type === 'TSQualifiedName') return `${textOf(name.left)}.${textOf(name.right)}`
  if (name?.type === 'PrivateIdentifier') return `#${name.name}`
  return name?.type === 'Literal' ? String(name.value) : name?.name
}

/** What a node adds to the names of the fields in it, as in infer/types/field-names.ts. */
export function ownName(node: Node): string | undefined {
  if (node.type === 'TSParameterProperty') return textOf(keyOf(node))
  if (node.type === 'TSMappedType' || node.computed || node.kind === 'constructor') return undefined
  if (node.type === 'TSTypeParameter') return textOf(node.name)
  if (node.type === 'TSNamedTupleMember') return textOf(node.label)
  if (node.type === 'RestElement') return textOf(node.argument)
  if (node.type === 'AssignmentPattern') return textOf(node.left)
  return textOf(node.key ?? node.id ?? (node.type === 'Identifier' ? node : undefined))
}

function fullName(property: Node): string {
  const nodes = [property, ...ancestorsOf(property)]
  // This tree has the type of a variable or a parameter inside its name, which must count only once.
  const isNameOfOuter = (node: Node, index: number): boolean => {
    const outer = nodes[index + 1]
    return [outer?.id, outer?.left, outer?.parameter].includes(node)
  }
  return nodes
    .filter((node, index) => !isNameOfOuter(node, index))
    .flatMap((node) => ownName(node) ?? [])
    .reverse()
    .join('.')
}

function lineOf(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n|[\r\n\u2028\u2029]/).length
}

export interface FoundField {
  property: Node
  steps: string[]
}

/**
 * A field's name says which declaration it is. Only namesakes, as in two branches of a union, are
 * told apart by their order, so for them the compiler's line must still hold too.
 */
export function findField(source: Source, target: FixTarget): FoundField {
  const byName = new Map<string, Node[]>()
  for (const node of walk(source.program)) {
    if (!PROPERTY.test(node.type) || ownName(node) === undefined) continue
    const name = fullName(node)
    byName.set(name, [...(byName.get(name) ?? []), node])
  }

  const matches = [...byName].flatMap(([name, namesakes]) =>
    namesakes
      .sort((a, b) => a.start - b.start)
      .flatMap((property, index) => {
        const steps = stepsFrom(index ? `${name}~${index + 1}` : name, nameOf(target))
        return steps ? [{ property, steps, hasNamesakes: namesakes.length > 1 }] : []
      }),
  )
  const [found] = matches.sort((a, b) => a.steps.length - b.steps.length)
  if (!found) throw new NoFix(GONE)

  // Below a property, `.key` is a key of a record, or else a nested field that has been removed.
  const needsLine = found.hasNamesakes || found.steps.some((step) => step.startsWith('.'))
  if (needsLine && lineOf(source.text, keyOf(found.property).start) !== target.declaredAt.line)
    throw new NoFix('Its declaration has moved or gone. Reload the page, and try again.')
  return found
}
