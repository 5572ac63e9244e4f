import type { ParsedModule } from '../../syntax/parse-module.js'
import { findNode, keyName, memberOf, stringOf, type Node } from '../../syntax/nodes.js'
import { definitionOf } from '../../syntax/trace-value.js'
import { ApiImporters, type AppModule, type Bundler } from './api-importers.js'

/** What an app may ask for that some kind of production build cannot do. */
export type Capability =
  /** `is`, `check` and the like, whose result the app depends on. */
  | 'answers'
  /** `define` and `load`. */
  | 'runtimeTypes'
  /** Custom formats and keywords. */
  | 'extensions'
  /** `onViolation` and throw mode. */
  | 'reactions'
  | 'signatures'

/**
 * One use of such a capability. Uses are found before tree-shaking, so each says how to tell from
 * the output whether it is still there.
 */
export interface ApiUse {
  capability: Capability
  /** As a message names it. */
  label: string
  /** Matches what is left of the app's module, if the use is. */
  appCode?: RegExp
  /** Matches what is left of our own modules, if the use is. */
  ownCode?: RegExp
}

export interface ApiUseInModule extends ApiUse {
  moduleId: string
}

/** Ends the search where a variable is defined in terms of itself. */
const MAX_DEPTH = 8

const THROW_MODE: ApiUse = {
  capability: 'reactions',
  label: 'throw mode',
  appCode: /["'`]throw["'`]/,
}

/** The values that `a ? b : c` or `a || b` may have. */
function alternativesOf(node: Node): Node[] {
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate]
  return node.type === 'LogicalExpression' ? [node.left, node.right] : []
}

function mayBeThrow(module: ParsedModule, mode: Node | undefined, depth = 0): boolean {
  if (!mode || depth > MAX_DEPTH) return false
  const value = definitionOf(module, mode)
  if (stringOf(value) === 'throw') return true
  return alternativesOf(value).some((each) => mayBeThrow(module, each, depth + 1))
}

function usesInGuardOptions(module: ParsedModule, options: Node | undefined): ApiUse[] {
  if (!options) return []
  const literal = definitionOf(module, options)
  const uses = ['formats', 'keywords']
    .filter((key) => memberOf(literal, key))
    .map((key): ApiUse => ({
      capability: 'extensions',
      label: `custom ${key}`,
      appCode: new RegExp(`\\b${key}\\b`),
    }))
  return mayBeThrow(module, memberOf(literal, 'mode')) ? [...uses, THROW_MODE] : uses
}

/** Looks for `mode: 'throw'` at any depth of the option under `key`. */
function usesInStoreOptions(
  module: ParsedModule,
  options: Node | undefined,
  key: string,
): ApiUse[] {
  const option = options && memberOf(definitionOf(module, options), key)
  if (!option) return []
  const setsThrowMode = (node: Node): boolean =>
    node.type === 'Property' && keyName(node) === 'mode' && mayBeThrow(module, node.value)
  return findNode(definitionOf(module, option), setsThrowMode) ? [THROW_MODE] : []
}

/** Uses that depend on the arguments of a call. */
function usesInCall(module: ParsedModule, name: string | undefined, args: Node[]): ApiUse[] {
  switch (name) {
    case 'storeguard:createGuard':
    case 'storeguard:_t.configure':
      return usesInGuardOptions(module, args[0])
    case 'storeguard:_t.setMode':
      return mayBeThrow(module, args[0]) ? [THROW_MODE] : []
    case 'storeguard/pinia:guardPlugin':
      return usesInStoreOptions(module, args[0], 'stores')
    case 'pinia:defineStore':
      return usesInStoreOptions(module, args.at(-1), 'guard')
    default:
      return []
  }
}

/** Functions that count as used once they are read, since they may be passed as callbacks. */
function usesInRead(name = ''): ApiUse[] {
  const answer = /^storeguard(?:\/spec)?:(is|check|standard|fromType)$/.exec(name)?.[1]
  if (answer) {
    // Its stand-in in src/stripped is a call of `refuse`, which the bundler may have renamed.
    const ownCode = new RegExp(`refuse[$\\w]*\\(["']${answer}["']\\)`)
    return [{ capability: 'answers', label: `${answer}()`, ownCode }]
  }
  const method = /^storeguard:_t\.(define|load|onViolation)$/.exec(name)?.[1]
  if (method) {
    const capability = method === 'onViolation' ? 'reactions' : 'runtimeTypes'
    return [{ capability, label: `${method}()`, appCode: new RegExp(`\\b${method}\\b`) }]
  }
  return /^storeguard\/signatures:\w+$/.test(name)
    ? [{ capability: 'signatures', label: 'storeguard/signatures', ownCode: /\bfuncSchema\(/ }]
    : []
}

async function usesIn(importers: ApiImporters, module: AppModule, node: Node): Promise<ApiUse[]> {
  if (node.type === 'AssignmentExpression') {
    const setsMode = (await importers.apiNameOf(module, node.left)) === 'storeguard:_t.mode'
    return setsMode && mayBeThrow(module, node.right) ? [THROW_MODE] : []
  }
  return node.callee
    ? usesInCall(module, await importers.apiNameOf(module, node.callee), node.arguments)
    : usesInRead(await importers.apiNameOf(module, node))
}

/** Every use in the modules of a build, before tree-shaking. */
export async function findUses(bundler: Bundler): Promise<ApiUseInModule[]> {
  const importers = new ApiImporters(bundler)
  await importers.find()
  const found: ApiUseInModule[] = []
  for (const module of importers.modules.values()) {
    for (const node of module.expressions) {
      const uses = await usesIn(importers, module, node)
      found.push(...uses.map((use) => ({ ...use, moduleId: module.id })))
    }
  }
  return found
}
