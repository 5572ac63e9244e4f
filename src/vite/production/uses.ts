import type { Module, ModuleGraph } from './module-graph.js'
import { definitionOf, memberOf } from './origin.js'
import type { Site } from './outline.js'
import { findNode, keyName, stringOf, type Node } from './syntax.js'

/** The rows of the table in docs/production.md that a build must speak up about. */
export type Feature = 'answer' | 'types' | 'extension' | 'reaction' | 'signatures'

export interface Use {
  id: string
  feature: Feature
  /** As a message names it. */
  what: string
  /** If tree-shaking has left the use in, this is in the module's code. */
  trace?: RegExp
  /** And this is in ours. */
  ownTrace?: RegExp
}

type Finding = Omit<Use, 'id'>

/** A variable may be defined by itself. */
const MAX_DEPTH = 8

const THROW_MODE: Finding = { feature: 'reaction', what: 'throw mode', trace: /["'`]throw["'`]/ }

function mayBeThrow(site: Site | undefined, depth = 0): boolean {
  if (!site || depth > MAX_DEPTH) return false
  const { node, scope } = definitionOf(site)
  const options: Node[] =
    node.type === 'ConditionalExpression'
      ? [node.consequent, node.alternate]
      : node.type === 'LogicalExpression'
        ? [node.left, node.right]
        : []
  return (
    stringOf(node) === 'throw' ||
    options.some((each) => mayBeThrow({ node: each, scope }, depth + 1))
  )
}

function inGuardOptions(options: Site | undefined): Finding[] {
  const literal = options && definitionOf(options)
  if (!literal) return []
  const extensions = ['formats', 'keywords'].filter((key) => memberOf(literal, key))
  return [
    ...extensions.map((key): Finding => ({
      feature: 'extension',
      what: `custom ${key}`,
      trace: new RegExp(`\\b${key}\\b`),
    })),
    ...(mayBeThrow(memberOf(literal, 'mode')) ? [THROW_MODE] : []),
  ]
}

/** `mode: 'throw'` at any depth of the option under `key`. */
function inStoreOptions(options: Site | undefined, key: string): Finding[] {
  const option = options && memberOf(definitionOf(options), key)
  if (!option) return []
  const { node, scope } = definitionOf(option)
  const isThrow = (each: Node): boolean =>
    each.type === 'Property' && keyName(each) === 'mode' && mayBeThrow({ node: each.value, scope })
  return findNode(node, isThrow) ? [THROW_MODE] : []
}

function inCall(name: string | undefined, args: Site[]): Finding[] {
  switch (name) {
    case 'storeguard:createGuard':
    case 'storeguard:_t.configure':
      return inGuardOptions(args[0])
    case 'storeguard:_t.setMode':
      return mayBeThrow(args[0]) ? [THROW_MODE] : []
    case 'storeguard/pinia:guardPlugin':
      return inStoreOptions(args[0], 'stores')
    case 'pinia:defineStore':
      return inStoreOptions(args.at(-1), 'guard')
    default:
      return []
  }
}

function inRead(name = ''): Finding[] {
  const answer = /^storeguard(?:\/spec)?:(is|check|standard|fromType)$/.exec(name)?.[1]
  if (answer) {
    return [
      {
        feature: 'answer',
        what: `${answer}()`,
        ownTrace: new RegExp(`refuse[$\\w]*\\(["']${answer}["']\\)`),
      },
    ]
  }
  const method = /^storeguard:_t\.(define|load|onViolation)$/.exec(name)?.[1]
  if (method) {
    const feature = method === 'onViolation' ? 'reaction' : 'types'
    return [{ feature, what: `${method}()`, trace: new RegExp(`\\b${method}\\b`) }]
  }
  return /^storeguard\/signatures:\w+$/.test(name)
    ? [{ feature: 'signatures', what: 'storeguard/signatures', ownTrace: /\bfuncSchema\(/ }]
    : []
}

async function findAt(
  graph: ModuleGraph,
  module: Module,
  { node, scope }: Site,
): Promise<Finding[]> {
  const at = (inner: Node): Site => ({ node: inner, scope })
  if (node.type === 'AssignmentExpression') {
    const isMode = (await graph.nameAt(module, at(node.left))) === 'storeguard:_t.mode'
    return isMode && mayBeThrow(at(node.right)) ? [THROW_MODE] : []
  }
  return node.callee
    ? inCall(await graph.nameAt(module, at(node.callee)), node.arguments.map(at))
    : inRead(await graph.nameAt(module, at(node)))
}

export async function findUses(graph: ModuleGraph): Promise<Use[]> {
  await graph.explore()
  const uses: Use[] = []
  for (const module of graph.modules.values()) {
    for (const site of module.sites) {
      for (const finding of await findAt(graph, module, site))
        uses.push({ id: module.id, ...finding })
    }
  }
  return uses
}
