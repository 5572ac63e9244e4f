import type ts from 'typescript'
import type { InferredContract } from '../../pinia/inferred.js'
import { messageOf } from '../../schema/schema-error.js'
import { findStoreCalls } from './calls.js'
import { ContractReader } from './contracts.js'
import type { Compiler } from './project/compiler.js'
import { diskName } from './project/sources.js'
import type { StoreProgram } from './project/project.js'
import { Converter } from './types/converter.js'
import { Documents, type InferredDocument } from './types/documents.js'
import { Reader } from './types/reader.js'
import { Tags } from './types/tags.js'

/** All that is inferred for an app. */
export interface Analysis {
  documents: InferredDocument[]
  contracts: Record<string, InferredContract>
  /** By file and then by the name of a call, the key of its contract. */
  keys: Map<string, Map<string, string>>
}

/** A program may serve several analyses, and these remember what they have asked of it. */
const kept = new WeakMap<ts.Program, { reader: Reader; tags: Tags }>()

export function analyse(
  compiler: Compiler,
  root: string,
  programs: StoreProgram[],
  warn: (message: string) => void,
): Analysis {
  const documents = new Documents(root)
  const contracts: Analysis['contracts'] = {}
  const keys: Analysis['keys'] = new Map()
  for (const { program, files } of programs) {
    if (!kept.has(program)) {
      const reader = new Reader(compiler, program)
      kept.set(program, { reader, tags: new Tags(reader, warn) })
    }
    const { reader, tags } = kept.get(program)!
    const converter = new Converter(reader, tags, documents)
    for (const file of files) converter.learnNames(file)
    const readers = files.map((file) => {
      const path = diskName(file.fileName)
      const uri = documents.uriOf(path)
      const contractReader = new ContractReader(converter, file, uri)
      const ownKeys = new Map<string, string>()
      keys.set(path, ownKeys)
      for (const { call, name } of findStoreCalls(compiler, file)) {
        const giveUp = (cause: string): void =>
          warn(`The types of the store "${name}" in ${uri} are not inferred: ${cause}`)
        try {
          const contract = contractReader.read(name, call)
          if (contract) {
            let key = `${name} in ${uri}`
            while (key in contracts) key += '+'
            contracts[key] = contract
            ownKeys.set(name, key)
          } else if (reader.is(reader.checker.getTypeAtLocation(call), 'Any')) {
            giveUp(
              'the compiler cannot find defineStore. If it is auto-imported, add the generated .d.ts file to "include" in the tsconfig.',
            )
          }
        } catch (thrown) {
          giveUp(`the compiler failed on them (${messageOf(thrown)}).`)
        }
      }
      return contractReader
    })
    converter.finish()
    for (const each of readers) each.addNotes()
  }
  return { documents: documents.list(), contracts, keys }
}
