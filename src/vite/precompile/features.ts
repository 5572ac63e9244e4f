import { childrenOf, unitsOf } from '../../schema/link/traverse.js'
import { isDataRef, isNever, type SchemaNode } from '../../schema/node.js'

const having =
  (...keywords: (keyof SchemaNode)[]) =>
  (node: SchemaNode): boolean =>
    keywords.some((keyword) => keyword in node)

const isRecursive = (node: SchemaNode): boolean => Boolean(node.unit?.recursive)

/** Per part of the runtime, whether a node of the app's types calls for it. */
const OF_NODES = {
  names: having('unit'),
  /** Named types or Standard Schemas, which can say more than an expression. */
  schemas: having('unit'),
  recursion: isRecursive,
  /** A check may follow a value to any depth. */
  depth: (node: SchemaNode) => isRecursive(node) || 'uniqueItems' in node || OF_NODES.data(node),
  // A wrong tag is explained as an enum, and an absent one as a missing key.
  literals: having('const', 'enum', 'tag'),
  required: having('required', 'tag'),
  tags: having('tag'),
  bounds: having('minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'),
  sizes: having('minLength', 'maxLength', 'minItems', 'maxItems', 'minProperties', 'maxProperties'),
  pattern: having('pattern'),
  format: having('format'),
  closedLists: (node: SchemaNode) => isNever(node.items),
  closedObjects: (node: SchemaNode) =>
    isNever(node.additionalProperties) || 'unevaluatedProperties' in node,
  contains: having('contains'),
  uniqueItems: having('uniqueItems'),
  keys: having('propertyNames', 'mapKeys'),
  not: having('not'),
  oneOf: having('oneOf'),
  data: (node: SchemaNode): boolean => Object.values(node).some(isDataRef),
  marks: having('secret'),
}

const OF_BUILDS = [
  'standard',
  'inference',
  'panel',
  'server',
  // Parameters have their names, in the code or in an inferred signature.
  'parameters',
  // Functions have their names, and dependencies may have files of their own.
  'plainCode',
] as const

/** A part of the precompiled runtime that an app gets only if it needs it. */
export type Feature = keyof typeof OF_NODES | (typeof OF_BUILDS)[number]

export const FEATURES = [...Object.keys(OF_NODES), ...OF_BUILDS] as Feature[]

/** What it takes to run the validators of these nodes, and to explain their errors. */
export function featuresOf(roots: SchemaNode[]): Feature[] {
  const root = { allOf: roots }
  const nodes = new Set([root, ...Array.from(unitsOf(root), (unit) => unit.node)])
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child)
  const all = [...nodes]
  return Object.entries(OF_NODES).flatMap(([name, isNeeded]) =>
    all.some(isNeeded) ? (name as Feature) : [],
  )
}
