import MagicString from 'magic-string'
import type { Plugin } from 'vite'
import type { Project } from '../project.js'
import { isScript } from '../setup.js'
import { apiName, originOf } from './origin.js'
import { outlineOf, type Site } from './outline.js'
import {
  childrenOf,
  findNode,
  isFunction,
  keyName,
  stringOf,
  type Node,
  type Parse,
} from './syntax.js'

/** Calls whose stand-ins ignore their arguments. */
const TAKES_TYPES =
  /^storeguard(:_t(\.(fn|define|load))?|\/pinia:guardPlugin|\/signatures:(default\.\(\)\.)?\w+Schema)$/
/** Their functions build a schema and do nothing else. */
const SCHEMA_LIBRARY = /^((zod|valibot|arktype)($|\/)|storeguard\/(shorthand|spec)$)/
const RUNS_OR_REGISTERS =
  /parse|assert|register|meta|config|validate|decode|encode|^set[A-Z]|add_definition|fromType/i
const IS_INERT =
  /^(Literal|Identifier|Property|SpreadElement|Template(Literal|Element)|(Object|Array|Member|Chain|Binary|Logical|Conditional|Unary)Expression)$/
const GUARD_KEYS = ['state', 'getters', 'actions', 'mode', 'track']

/** Whether leaving the expression out changes nothing but the types. */
function isDroppable({ node, scope }: Site): boolean {
  if (isFunction(node)) return true
  if (node.type === 'CallExpression') {
    const origin = originOf({ node: node.callee, scope })
    const buildsSchema =
      origin &&
      SCHEMA_LIBRARY.test(origin.source) &&
      !origin.path.some((key) => RUNS_OR_REGISTERS.test(key))
    if (!buildsSchema && apiName(origin) !== 'storeguard:_t') return false
  } else if (!IS_INERT.test(node.type) || node.operator === 'delete') return false
  return childrenOf(node).every((child) => isDroppable({ node: child, scope }))
}

type Cut = [start: number, end: number, replacement: string]

/** A store's `guard` option goes. A `mode` in it stays, for the build to warn of. */
function storeCuts({ node: options, scope }: Site): Cut[] {
  const without = (object: Node, member: Node): Cut => {
    const next: Node | undefined = object.properties[object.properties.indexOf(member) + 1]
    return [member.start, next?.start ?? object.end - 1, '']
  }
  const option: Node | undefined = options.properties?.find(
    (each: Node) => keyName(each) === 'guard',
  )
  const members: Node[] | undefined = option?.value.properties
  // With other keys, it may be another plugin's option of that name.
  if (!option || !members?.every((each) => GUARD_KEYS.includes(keyName(each)!))) return []
  const dropped = members.filter((node) => keyName(node) !== 'mode' && isDroppable({ node, scope }))
  return dropped.length === members.length
    ? [without(options, option)]
    : dropped.map((member) => without(option.value, member))
}

function cutsFor({ node, scope }: Site): Cut[] {
  if (node.type !== 'CallExpression' || !node.arguments.length) return []
  const name = apiName(originOf({ node: node.callee, scope })) ?? ''
  const args = node.arguments as Node[]
  if (name === 'pinia:defineStore') return storeCuts({ node: args.at(-1)!, scope })
  if (name === 'storeguard/ports:definePort') {
    // Only the names of the methods are needed.
    return ((args[1]?.properties ?? []) as Node[])
      .filter((each) => each.kind === 'init' && !each.method && !each.shorthand)
      .filter(({ value }) => isDroppable({ node: value, scope }))
      .map(({ value }) => [value.start, value.end, '0'])
  }
  const keepsMode =
    name.endsWith('guardPlugin') && findNode(node, (each) => stringOf(each) === 'throw')
  const drops =
    TAKES_TYPES.test(name) && !keepsMode && args.every((each) => isDroppable({ node: each, scope }))
  return drops ? args.map(({ start, end }) => [start, end, '0']) : []
}

/** Takes the types out of a stripped build's own code, where nothing else depends on them. */
export function dropTypesPlugin(project: Project): Plugin {
  return {
    name: 'storeguard:drop-types',
    apply: 'build',
    enforce: 'post',
    transform: {
      order: 'post',
      filter: { code: /storeguard|defineStore/ },
      handler(code, id) {
        if (project.production !== 'strip' || !isScript(id)) return undefined
        const cuts = outlineOf(code, this.parse.bind(this) as Parse).sites.flatMap(cutsFor)
        if (!cuts.length) return undefined
        const edited = new MagicString(code)
        let reached = 0
        for (const [start, end, replacement] of cuts.sort((a, b) => a[0] - b[0] || b[1] - a[1])) {
          if (start < reached) continue
          edited.overwrite(start, end, replacement)
          reached = end
        }
        return {
          code: edited.toString(),
          map: edited.generateMap({ hires: 'boundary' }).toString(),
        }
      },
    },
  }
}
