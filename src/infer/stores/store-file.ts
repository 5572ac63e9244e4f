import type { InferredContract, InferredMember } from '../../pinia/inferred.js'
import { messageOf } from '../../schema/schema-error.js'
import type * as ts from '../compiler/typescript.js'
import type { Converter } from '../types/converter.js'
import type { Findings, SchemaFile } from '../types/definitions.js'
import { findStoreCalls } from './calls.js'
import { ContractReader } from './contracts.js'
import type { Overrides } from './overrides.js'

/** What was inferred for one file's stores. It holds no type of the compiler, so it outlasts a program. */
export interface StoreFile {
  /** By the name of a call. Null for a `defineStore` that is not Pinia's. */
  contracts: Map<string, InferredContract | null>
  findings: Map<InferredMember, Findings>
}

interface Context {
  converter: Converter
  file: SchemaFile
  /** By the name of a call, what to leave out. */
  overrides?: Map<string, Overrides>
  warn: (message: string) => void
}

export function readStoreFile(source: ts.SourceFile, context: Context): StoreFile {
  const { converter, file, overrides, warn } = context
  const { reader } = converter
  const contractReader = new ContractReader(converter, source, file)
  const contracts: StoreFile['contracts'] = new Map()

  for (const store of findStoreCalls(source)) {
    const giveUp = (cause: string): void =>
      warn(`The types of the store "${store.name}" in ${file.uri} are not inferred: ${cause}`)
    try {
      const contract = contractReader.read(store, overrides?.get(store.name) ?? (() => false))
      contracts.set(store.name, contract)
      if (!contract && reader.is(reader.checker.getTypeAtLocation(store.call), 'Any')) {
        giveUp(
          'the compiler cannot find defineStore. If it is auto-imported, add the generated .d.ts file to "include" in the tsconfig.',
        )
      }
    } catch (thrown) {
      reader.assertRunning()
      giveUp(`the compiler failed on them (${messageOf(thrown)}).`)
    }
  }
  return { contracts, findings: contractReader.findings }
}
