import type { KeywordDefinition } from 'ajv'
import { isKnownKeyword } from '../schema/keywords.js'
import { isRecord } from '../schema/kinds.js'
import type { Extensions } from './type-resolver.js'

/** One definition may serve several keywords. */
export function keywordNames({ keyword }: KeywordDefinition): string[] {
  return [keyword].flat()
}

function assertUsable(definition: KeywordDefinition): void {
  const { modifying, async } = definition as { modifying?: boolean; async?: boolean }
  if (modifying || async || keywordNames(definition).some((name) => isKnownKeyword(String(name)))) {
    throw new TypeError(
      `The keyword "${String(definition.keyword)}" cannot be added: it must have a new name, answer at once and leave the value as it is.`,
    )
  }
}

/** Adds a user's formats and keywords to the current ones. They replace those of the same name. */
export function mergeExtensions(
  current: Required<Extensions>,
  { formats = {}, keywords = [] }: Extensions,
): Required<Extensions> {
  if (!isRecord(formats) || !Array.isArray(keywords) || !keywords.every((each) => each?.keyword)) {
    throw new TypeError(
      '"formats" is an object of formats by name, and "keywords" a list of Ajv keyword definitions.',
    )
  }
  for (const definition of keywords) assertUsable(definition)
  const added = keywords.flatMap(keywordNames)
  const kept = current.keywords.filter(
    (definition) => !keywordNames(definition).some((name) => added.includes(name)),
  )
  return { formats: { ...current.formats, ...formats }, keywords: [...kept, ...keywords] }
}
