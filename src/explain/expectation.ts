import { allowedKinds, branchesOf, findInAllOf, literalsOf } from '../schema/node-queries.js'
import type { SchemaNode, ValidatorError } from '../schema/node.js'
import { kindWords, showLiteral, withArticle } from './words.js'

/** Unions inside unions are spelt out to this depth, which also ends a recursive one. */
const MAX_UNION_DEPTH = 5

/** What a type allows, for the "expected …" half of a sentence. */
export interface Alternatives {
  /** A word or two for each: "an Item", "null", `"pending"`. */
  words: string[]
  /** The exact values among them, for "Did you mean …?". */
  literals: unknown[]
}

export function alternativesOf(node: SchemaNode, depth = 0): Alternatives {
  const literals = findInAllOf(node, literalsOf)
  if (literals) return { words: literals.map(showLiteral), literals }

  const name = node.refTarget?.name
  const kinds = allowedKinds(node)
  if (kinds) {
    const words = kinds.map((kind) =>
      kind === 'object' && name ? withArticle(name) : kindWords(kind),
    )
    return { words, literals: [] }
  }

  const branches = findInAllOf(node, branchesOf)
  if (branches && depth < MAX_UNION_DEPTH) {
    const nested = branches.map((branch) => alternativesOf(branch, depth + 1))
    return {
      words: nested.flatMap((each) => each.words),
      literals: nested.flatMap((each) => each.literals),
    }
  }
  return { words: [name ? withArticle(name) : 'a value that fits the schema'], literals: [] }
}

const expectations = /* @__PURE__ */ new WeakMap<SchemaNode, string>()

/** Equal for two errors that would be told what was expected in the same words. */
export function expectationOf({ keyword, schema, parentSchema }: ValidatorError): string {
  if (keyword === 'required' || !parentSchema) return keyword
  const words = expectations.get(parentSchema) ?? alternativesOf(parentSchema).words.join()
  expectations.set(parentSchema, words)
  return typeof schema === 'object' ? words : `${words} ${String(schema)}`
}
