// Parses type expressions:
//
//   expression = union ["!"]
//   union      = member {"|" member}
//   member     = primary {"?" | "[]"}
//   primary    = "(" union ")" | "Promise<" union ">" | name
import { JSON_TYPES, type Kind } from './kinds.js'
import type { SchemaNode } from './node.js'
import { SchemaError } from './schema-error.js'

export const BUILT_IN_NAMES: readonly string[] = /* @__PURE__ */ JSON_TYPES.concat(
  'undefined',
  'void',
  'unknown',
  'function',
  'Date',
  'Map',
  'Set',
)

/** A name, which is captured, or one sign. */
const TOKEN = /([^\s|&()[\]<>?!,'"`]+)|\S/g
const MAX_NESTING = 100
const A_NAME = 'a type name'

function union(members: SchemaNode[]): SchemaNode {
  if (members.length === 1) return members[0]!
  const onlyKinds = members.every((member) => member.kinds && Object.keys(member).length === 1)
  return onlyKinds ? { kinds: members.flatMap((member) => member.kinds ?? []) } : { anyOf: members }
}

/** The named types that an expression may use. */
export interface Names {
  has: (name: string) => boolean
  /** Throws `SchemaError` for an unknown name. */
  lookUp(name: string): SchemaNode
}

/**
 * The name at the start of the text, if it has type arguments: `Page<User>`, `Map«string,object»`.
 */
export function genericNameAt(text: string): string | undefined {
  const start = /^[^\s|&()[\]<>«»?!,'"`#]+(?=[<«]|\[[^\]])/.exec(text)?.[0]
  if (!start || start === 'Promise') return undefined
  let depth = 0
  for (let index = start.length; index < text.length; index++) {
    if ('<«['.includes(text[index]!)) depth++
    else if ('>»]'.includes(text[index]!)) depth--
    if (depth === 0) return text.slice(0, index + 1)
  }
  return undefined
}

function parse(text: string, names: Names): SchemaNode {
  const tokens = new RegExp(TOKEN)
  let token: RegExpExecArray | undefined

  function advance(): void {
    token = tokens.exec(text) ?? undefined
  }

  /** Moves past the sign, if it is next. */
  function take(sign: string): boolean {
    if (token?.[0] !== sign) return false
    advance()
    return true
  }

  function fail(expected: string): never {
    const start = `Cannot read the type ${JSON.stringify(text.slice(0, 200))}`
    const position = `at position ${(token?.index ?? text.length) + 1}`
    const found = token ? JSON.stringify(token[0][0]) : 'the end'
    const advice =
      expected === A_NAME && /['"`]/.test(token?.[0] ?? '')
        ? 'For literal values, use { enum: [...] }.'
        : 'Types look like "Item", "Item[]", "string | null" or "number?".'
    throw new SchemaError(`${start}: expected ${expected} ${position}, found ${found}. ${advice}`)
  }

  function closedBy(sign: string, node: SchemaNode): SchemaNode {
    return take(sign) ? node : fail(`"${sign}"`)
  }

  function readPrimary(depth: number): SchemaNode {
    if (take('(')) return closedBy(')', readUnion(depth + 1))
    const name = token?.[1] ?? fail(A_NAME)
    const start = tokens.lastIndex - name.length
    const generic = genericNameAt(text.slice(start))
    if (generic && names.has(generic)) {
      tokens.lastIndex = start + generic.length
      advance()
      return names.lookUp(generic)
    }
    advance()
    if (name === 'Promise' && take('<'))
      return closedBy('>', { kinds: ['Promise'], resolves: readUnion(depth + 1) })
    if (!BUILT_IN_NAMES.includes(name)) return names.lookUp(name)
    return name === 'unknown' ? {} : { kinds: [name === 'void' ? 'undefined' : (name as Kind)] }
  }

  function limitNesting(depth: number): void {
    if (depth > MAX_NESTING) fail(`at most ${MAX_NESTING} levels of nesting`)
  }

  function readMember(outerDepth: number): SchemaNode {
    limitNesting(outerDepth)
    let node = readPrimary(outerDepth)
    for (let depth = outerDepth + 1; ; depth++) {
      limitNesting(depth)
      if (take('?')) node = union([node, { kinds: ['undefined'] }])
      else if (take('[')) node = closedBy(']', { kinds: ['array'], items: node })
      else return node
    }
  }

  function readUnion(depth: number): SchemaNode {
    const members = [readMember(depth)]
    while (take('|')) members.push(readMember(depth))
    return union(members)
  }

  advance()
  const root = readUnion(0)
  // "!" marks a required property, which is its parent's concern.
  take('!')
  return token ? fail('"|", "[]", "?" or the end') : root
}

/** Parses an expression such as `(A | B)[]`. Built-in names are not looked up. */
export function parseExpression(text: string, names: Names): SchemaNode {
  // A dry run, so that a syntax error is reported before an unknown name.
  parse(text, { has: names.has, lookUp: () => ({}) })
  return parse(text, names)
}
