import type ts from 'typescript'
import type { InferredContract, InferredMember } from '../pinia/inferred.js'
import { messageOf } from '../schema/schema-error.js'
import { findStoreCalls } from './calls.js'
import { ContractReader } from './contracts.js'
import type { StoreProgram } from './project/project.js'
import type { Converter, Needs } from './types/converter.js'
import type { Findings, Part } from './types/documents.js'

/**
 * What was read of one file's stores. It holds no type of the checker and refers to the app's named
 * types by address, so it outlasts an edit to what lies behind those.
 */
export interface Reading {
  uri: string
  /** By the name of a call. */
  contracts: Map<string, InferredContract>
  findings: Map<InferredMember, Findings>
  part: Part
  needs: Needs
  /** The files that an edit must leave alone for this to hold. */
  sources: Set<string>
}

/** A reading for each file of the program, for which only the outdated ones are read anew. */
export function readStores(
  converter: Converter,
  { files, readings, followed }: StoreProgram,
  warn: (message: string) => void,
): Reading[] {
  const { documents } = converter
  // Another tsconfig's program may have taken an address.
  const fits = ({ uri, needs }: Reading): boolean =>
    documents.isUntouched(uri) &&
    [...needs.entries].every(
      ({ uri: home, declaration }) =>
        !declaration || documents.isFree(home, declaration.name!.getText()),
    )
  if (![...readings.values()].every(fits)) readings.clear()
  for (const { uri, part, needs } of readings.values()) {
    documents.restore(uri, part)
    converter.restore(needs)
  }

  const all = files.map((file) => readings.get(file.fileName) ?? readFile(converter, file, warn))
  const fresh = all.filter(({ needs }) => !readings.has(needs.file))
  for (const { file, entries, aliases } of fresh.map(({ needs }) => needs)) {
    for (const alias of aliases) followed.add(file, alias.getSourceFile().fileName)
    for (const { declaration, owner } of entries)
      followed.add(file, owner ?? declaration!.getSourceFile().fileName)
  }
  for (const reading of fresh) {
    reading.sources = followed.reach(reading.needs.file)
    readings.set(reading.needs.file, reading)
  }
  if (new Set(all.map(({ uri }) => uri)).size < all.length) readings.clear()
  return all
}

function readFile(
  converter: Converter,
  file: ts.SourceFile,
  warn: (message: string) => void,
): Reading {
  const { reader, documents } = converter
  const uri = documents.uriOf(file.fileName)
  const contractReader = new ContractReader(converter, file, uri)
  const contracts: Reading['contracts'] = new Map()
  const needs = converter.within(file.fileName, () => {
    for (const { call, name } of findStoreCalls(reader.compiler, file)) {
      const giveUp = (cause: string): void =>
        warn(`The types of the store "${name}" in ${uri} are not inferred: ${cause}`)
      try {
        const contract = contractReader.read(name, call)
        if (contract) contracts.set(name, contract)
        else if (reader.is(reader.checker.getTypeAtLocation(call), 'Any')) {
          giveUp(
            'the compiler cannot find defineStore. If it is auto-imported, add the generated .d.ts file to "include" in the tsconfig.',
          )
        }
      } catch (thrown) {
        giveUp(`the compiler failed on them (${messageOf(thrown)}).`)
      }
    }
  })
  const part = documents.partOfStores(uri)
  return { uri, contracts, findings: contractReader.members, part, needs, sources: new Set() }
}
