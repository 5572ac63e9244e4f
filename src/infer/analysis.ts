import type { InferredContract } from '../pinia/inferred.js'
import type { Compiler } from './project/compiler.js'
import type { StoreProgram } from './project/project.js'
import { diskName } from './project/sources.js'
import { readStores, type Reading } from './readings.js'
import { Converter } from './types/converter.js'
import { allNotes, Documents, type InferredDocument } from './types/documents.js'
import { Reader } from './types/reader.js'

/** All that is inferred for an app. */
export interface Analysis {
  documents: InferredDocument[]
  contracts: Record<string, InferredContract>
  /** By file and then by the name of a call, the key of its contract. */
  keys: Map<string, Map<string, string>>
}

const MAX_NOTES = 8

export function analyse(
  compiler: Compiler,
  root: string,
  programs: StoreProgram[],
  warn: (message: string) => void,
): Analysis {
  const documents = new Documents(root)
  const contracts: Analysis['contracts'] = {}
  const keys: Analysis['keys'] = new Map()
  for (const each of programs) {
    const converter = new Converter(new Reader(compiler, each.program), documents, warn)
    for (const file of each.files) converter.learnNames(file)
    const readings = readStores(converter, each, warn)
    converter.finish()
    for (const reading of readings) {
      addNotes(reading)
      const ownKeys = new Map<string, string>()
      keys.set(diskName(reading.needs.file), ownKeys)
      for (const [name, contract] of reading.contracts) {
        let key = `${name} in ${reading.uri}`
        while (key in contracts) key += '+'
        contracts[key] = contract
        ownKeys.set(name, key)
      }
    }
  }
  return { documents: documents.list(), contracts, keys }
}

/** Says what is checked loosely, which is known only once the converter has finished. */
function addNotes({ findings }: Reading): void {
  for (const [member, own] of findings) {
    const notes = allNotes(own)
    if (notes.length > MAX_NOTES)
      notes.splice(MAX_NOTES - 1, Infinity, `and ${notes.length - MAX_NOTES + 1} more`)
    member.loose = notes.length ? notes : undefined
  }
}
