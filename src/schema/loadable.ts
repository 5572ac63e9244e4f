import { isOpenApi } from './dialects.js'
import { isKnownKeyword } from './keywords.js'
import { isRecord } from './kinds.js'

/** Why `source` is no document that `load` can take, if it is none. */
export function whyNotADocument(source: unknown, hasUri: boolean): string | undefined {
  if (typeof source === 'boolean') return undefined
  if (typeof source === 'string') return 'got a string. Parse the JSON or YAML first'
  if (Array.isArray(source)) return 'got an array. Load each document by itself'
  if (source instanceof Promise) return 'got a Promise. Is an await missing?'
  if (Object(source) === source && '~standard' in (source as object)) {
    return 'got a Standard Schema. Name it with _t.define({ Name: schema })'
  }
  if (!isRecord(source)) return `got ${source === null ? 'null' : typeof source}`
  const keys = Object.keys(source)
  if (keys.length === 1 && isRecord(source.default)) return 'got a module. Pass its default export'
  if (!keys.length || isOpenApi(source) || keys.some(isKnownKeyword)) return undefined
  // One file of a split OpenAPI document may be a bare map of schemas, reached by pointer.
  if (hasUri && Object.values(source).every(isRecord)) return undefined
  return 'got an object with no JSON Schema keyword. For a map of names to types, use _t.define()'
}
