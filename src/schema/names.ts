import { SchemaError } from './schema-error.js'
import { didYouMean } from './spelling.js'

export function unknownName(name: string, known: Iterable<string>): SchemaError {
  const suggestion = name === 'any' ? ' Did you mean "unknown"?' : didYouMean(name, known)
  const advice = suggestion || ' Define it, or load the document that has it, before its first use.'
  return new SchemaError(`Unknown type ${JSON.stringify(name.slice(0, 200))}.${advice}`)
}

export function ambiguousName(name: string, addresses: string[]): SchemaError {
  const choices = addresses.slice(0, 10).map((address) => JSON.stringify(address))
  return new SchemaError(
    `${addresses.length} documents have a type named ${JSON.stringify(name)}. Pick one with ${choices.join(' or ')}.`,
  )
}
