import { KEYWORDS, wrongShape } from '../../schema/keywords.js'

/** The JSDoc tags that add a constraint, by the kind of value that they are for. */
export const TAGS_BY_KIND = {
  number: ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf', 'integer'],
  string: ['minLength', 'maxLength', 'pattern', 'format'],
  array: ['minItems', 'maxItems', 'uniqueItems'],
  object: ['minProperties', 'maxProperties'],
}

export type TagKind = keyof typeof TAGS_BY_KIND

export function kindOfTag(name: string): TagKind | undefined {
  return (Object.keys(TAGS_BY_KIND) as TagKind[]).find((kind) => TAGS_BY_KIND[kind].includes(name))
}

/** A tag as a JSON Schema keyword, or what is wrong with it. */
export function readTag(
  name: string,
  text: string,
): { keyword: string; value: unknown } | { problem: string } {
  if (name === 'integer') return { keyword: 'multipleOf', value: 1 }
  const literal = name === 'pattern' ? /^\/(.+)\/([dgimsuvy]*)$/.exec(text) : null
  if (literal && /[imsvy]/.test(literal[2] ?? ''))
    return { problem: '@pattern takes no flags that change what matches' }

  const value = literal ? literal[1] : valueOf(name, text.replace(/^(["'`])(.*)\1$/, '$2'))
  const shape = value === '' ? KEYWORDS.get(name)?.shape : wrongShape(name, value)
  if (!shape && (typeof value !== 'number' || Number.isFinite(value)))
    return { keyword: name, value }
  const wanted = (shape ?? 'a finite number').replace(/ (or a boolean|in a string)$/, '')
  return { problem: `@${name} takes ${wanted}` }
}

function valueOf(name: string, text: string): unknown {
  if (name === 'pattern') return text
  const [word = ''] = text.split(/\s/)
  if (name === 'uniqueItems') return word !== 'false'
  return name === 'format' || !word ? word : Number(word)
}
