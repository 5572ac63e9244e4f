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

const NAME = /[^\s|&()[\]<>?!,'"`]+/y
const MOST_NESTING = 100

function builtIn(name: string): SchemaNode | undefined {
  if (!BUILT_IN_NAMES.includes(name)) return undefined
  if (name === 'unknown') return {}
  return { kinds: [name === 'void' ? 'undefined' : (name as Kind)] }
}

function union(members: SchemaNode[]): SchemaNode {
  if (members.length === 1) return members[0]!
  const onlyKinds = members.every((member) => member.kinds && Object.keys(member).length === 1)
  return onlyKinds ? { kinds: members.flatMap((member) => member.kinds!) } : { anyOf: members }
}

/** Parses an expression such as `(A | B)[]`. `lookUp` gets each name that is not built in. */
export function parseExpression(text: string, lookUp: (name: string) => SchemaNode): SchemaNode {
  let position = 0
  // Names are looked up only once the whole text has parsed, so a syntax error is told first.
  const named: [SchemaNode, string][] = []

  function fail(expected: string, advice = ''): never {
    const found = position < text.length ? JSON.stringify(text[position]) : 'the end'
    throw new SchemaError(
      `Cannot read the type ${JSON.stringify(text.slice(0, 200))}: expected ${expected} at position ${position + 1}, found ${found}. ` +
        (advice || 'Types look like "Item", "Item[]", "string | null" or "number?".'),
    )
  }

  function skipSpace(): void {
    while (/\s/.test(text[position] ?? '')) position++
  }

  function take(token: string): boolean {
    skipSpace()
    if (text[position] !== token) return false
    position++
    return true
  }

  function expect(token: string): void {
    if (!take(token)) fail(`"${token}"`)
  }

  function readPrimary(depth: number): SchemaNode {
    if (take('(')) {
      const inner = readUnion(depth + 1)
      expect(')')
      return inner
    }
    NAME.lastIndex = position
    const name = NAME.exec(text)?.[0]
    if (!name) {
      const quoted = /['"`]/.test(text[position] ?? '')
      fail('a type name', quoted ? 'For literal values, use { enum: [...] }.' : '')
    }
    position += name.length
    if (name === 'Promise' && take('<')) {
      const resolves = readUnion(depth + 1)
      expect('>')
      return { kinds: ['Promise'], resolves }
    }
    const node = builtIn(name)
    if (node) return node
    const placeholder = {}
    named.push([placeholder, name])
    return placeholder
  }

  function readMember(depth: number): SchemaNode {
    let node: SchemaNode | undefined
    for (; ; depth++) {
      if (depth > MOST_NESTING) fail(`at most ${MOST_NESTING} levels of nesting`)
      if (!node) node = readPrimary(depth)
      else if (take('?')) node = union([node, { kinds: ['undefined'] }])
      else if (take('[')) {
        expect(']')
        node = { kinds: ['array'], items: node }
      } else return node
    }
  }

  function readUnion(depth: number): SchemaNode {
    const members = [readMember(depth)]
    while (take('|')) members.push(readMember(depth))
    return union(members)
  }

  const root = readUnion(0)
  // "!" marks a required property, which is its parent's concern.
  take('!')
  skipSpace()
  if (position < text.length) fail('"|", "[]", "?" or the end')
  for (const [placeholder, name] of named) Object.assign(placeholder, lookUp(name))
  return root
}
