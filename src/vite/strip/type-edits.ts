import { apiName } from '../analysis/api-name.js'
import type { ParsedModule } from '../../syntax/parse-module.js'
import {
  childrenOf,
  findNode,
  isFunction,
  keyName,
  stringOf,
  type Node,
} from '../../syntax/nodes.js'
import { importBehind } from '../../syntax/trace-value.js'

/** A range of a module's code, and what takes its place. */
export interface Edit {
  start: number
  end: number
  text: string
}

/** Calls whose stand-ins ignore their arguments. */
const TAKES_TYPES =
  /^storeguard(:_t(\.(fn|define|load))?|\/pinia:guardPlugin|\/signatures:(default\.\(\)\.)?\w+Schema)$/
/** The functions of these packages build a schema and do nothing else… */
const SCHEMA_LIBRARY = /^((zod|valibot|arktype)($|\/)|storeguard\/(shorthand|spec)$)/
/** …except those with such a name. */
const RUNS_OR_REGISTERS =
  /parse|assert|register|meta|config|validate|decode|encode|^set[A-Z]|add_definition|fromType/i
/** Syntax that has no effect of its own. */
const INERT_SYNTAX =
  /^(Literal|Identifier|Property|SpreadElement|Template(Literal|Element)|(Object|Array|Member|Chain|Binary|Logical|Conditional|Unary)Expression)$/
const GUARD_OPTION_KEYS = new Set<string | undefined>([
  'state',
  'getters',
  'actions',
  'mode',
  'track',
])

function onlyBuildsType(module: ParsedModule, call: Node): boolean {
  const callee = importBehind(module, call.callee)
  if (!callee) return false
  if (apiName(callee) === 'storeguard:_t') return true
  return (
    SCHEMA_LIBRARY.test(callee.specifier) && !callee.path.some((key) => RUNS_OR_REGISTERS.test(key))
  )
}

/** Whether leaving the expression out changes nothing but the types. */
function isRemovable(module: ParsedModule, node: Node): boolean {
  if (isFunction(node)) return true
  const isInert =
    node.type === 'CallExpression'
      ? onlyBuildsType(module, node)
      : INERT_SYNTAX.test(node.type) && node.operator !== 'delete'
  return isInert && childrenOf(node).every((child) => isRemovable(module, child))
}

/** A `0` keeps the code around it valid, and holds on to no import. */
const blankOut = ({ start, end }: Node): Edit => ({ start, end, text: '0' })

/** Takes the comma with it. */
function removeProperty(object: Node, property: Node): Edit {
  const next: Node | undefined = object.properties[object.properties.indexOf(property) + 1]
  return { start: property.start, end: next?.start ?? object.end - 1, text: '' }
}

/** A store's `guard` option goes. A `mode` in it stays, for the audit to warn of. */
function storeEdits(module: ParsedModule, options: Node): Edit[] {
  const guard: Node | undefined = options.properties?.find(
    (property: Node) => keyName(property) === 'guard',
  )
  const properties: Node[] | undefined = guard?.value.properties
  // With other keys, it may be another plugin's option of that name.
  if (!guard || !properties?.every((each) => GUARD_OPTION_KEYS.has(keyName(each)))) return []
  const removable = properties.filter(
    (each) => keyName(each) !== 'mode' && isRemovable(module, each),
  )
  return removable.length === properties.length
    ? [removeProperty(options, guard)]
    : removable.map((property) => removeProperty(guard.value, property))
}

/** A stripped port still needs the names of its methods. */
function portEdits(module: ParsedModule, methods: Node | undefined): Edit[] {
  return ((methods?.properties ?? []) as Node[])
    .filter(({ kind, method, shorthand }) => kind === 'init' && !method && !shorthand)
    .filter(({ value }) => isRemovable(module, value))
    .map(({ value }) => blankOut(value))
}

function callEdits(module: ParsedModule, call: Node): Edit[] {
  const args: Node[] = call.arguments
  const last = args.at(-1)
  const name = apiName(importBehind(module, call.callee))
  if (!name || !last) return []
  if (name === 'pinia:defineStore') return storeEdits(module, last)
  if (name === 'storeguard/ports:definePort') return portEdits(module, args[1])
  if (!TAKES_TYPES.test(name)) return []
  // Here too, a throw mode stays for the audit.
  if (name.endsWith('guardPlugin') && findNode(call, (node) => stringOf(node) === 'throw'))
    return []
  return args.every((each) => isRemovable(module, each)) ? args.map(blankOut) : []
}

/** The edits that take the types out of a module. One may lie inside another. */
export function typeEdits(module: ParsedModule): Edit[] {
  return module.expressions
    .filter(({ type }) => type === 'CallExpression')
    .flatMap((call) => callEdits(module, call))
}
