import { branchesOf, conjuncts, literalsOf, type SchemaNode } from '../schema/node.js'
import { kindWords, showLiteral, withArticle } from './words.js'

export interface Alternatives {
  words: string[]
  literals: unknown[]
}

/** What a node allows, in a word or two per alternative: "an Item", "null", `"pending"`. */
export function alternativesOf(
  node: SchemaNode,
  found: Alternatives = { words: [], literals: [] },
  depth = 0,
): Alternatives {
  const parts = [...conjuncts(node)]
  const literals = parts.map(literalsOf).find(Boolean)
  const branches = parts.map(branchesOf).find(Boolean)
  const kinds = parts.find((part) => part.kinds)?.kinds
  const name = node.unit?.name
  if (literals) {
    found.literals = found.literals.concat(literals)
    found.words = found.words.concat(literals.map(showLiteral))
  } else if (kinds) {
    found.words.push(
      ...kinds.map((kind) => (kind === 'object' && name ? withArticle(name) : kindWords(kind))),
    )
  } else if (branches && depth < 5) {
    for (const branch of branches) alternativesOf(branch, found, depth + 1)
  } else {
    found.words.push(name ? withArticle(name) : 'a value that fits the schema')
  }
  return found
}
