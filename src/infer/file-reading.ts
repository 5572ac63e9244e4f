import type { InferredContract, InferredReply } from '../pinia/inferred/types.js'
import { messageOf } from '../schema/schema-error.js'
import type * as ts from './compiler/typescript.js'
import { ReplyReader } from './replies/reply-reader.js'
import { findReplySites } from './replies/sites.js'
import type { FileTargets } from './selection.js'
import { findStoreCalls } from './stores/calls.js'
import { ContractReader } from './stores/contracts.js'
import type { Overrides } from './stores/overrides.js'
import type { Converter } from './types/converter.js'
import type { Findings, SchemaFile } from './types/definitions.js'

/** What was inferred for one file. It holds no type of the compiler, so it outlasts a program. */
export interface FileReading {
  /** By the name of a call. Null for a `defineStore` that is not Pinia's. */
  contracts: Map<string, InferredContract | null>
  /** By the id of a site. */
  replies: Map<string, InferredReply>
  /** For each member and reply, what its schemas use and where they fall short. */
  findings: Map<{ loose?: string[] }, Findings>
}

export interface FilePlan {
  targets: FileTargets
  /** By the name of a call, the members to leave out. */
  overrides: Map<string, Overrides>
}

interface Context extends FilePlan {
  converter: Converter
  replyConverter: Converter
  file: SchemaFile
  warn: (message: string) => void
}

export function readFile(source: ts.SourceFile, context: Context): FileReading {
  const { converter, file, targets, overrides, warn } = context
  const { reader } = converter

  /** One type that the compiler chokes on must not cost the app all others. */
  function attempt(what: string, read: () => string | void): void {
    let problem: string | void
    try {
      problem = read()
    } catch (thrown) {
      reader.assertRunning()
      problem = `the compiler failed on them (${messageOf(thrown).split('\n')[0]}).`
    }
    if (problem) warn(`The types of ${what} in ${file.uri} are not inferred: ${problem}`)
  }

  const contractReader = new ContractReader(converter, source, file)
  const contracts: FileReading['contracts'] = new Map()
  for (const store of targets.stores ? findStoreCalls(source) : []) {
    attempt(`the store "${store.name}"`, () => {
      const contract = contractReader.read(store, overrides.get(store.name) ?? (() => false))
      contracts.set(store.name, contract)
      if (!contract && reader.is(reader.checker.getTypeAtLocation(store.call), 'Any'))
        return 'the compiler cannot find defineStore. If it is auto-imported, add the generated .d.ts file to "include" in the tsconfig.'
    })
  }

  const replyReader = new ReplyReader(context.replyConverter, source, file)
  for (const site of targets.replies ? findReplySites(source, targets) : [])
    attempt(`the reply in "${site.name}"`, () => replyReader.read(site))

  const findings = new Map<object, Findings>([...contractReader.findings, ...replyReader.findings])
  return { contracts, replies: replyReader.replies, findings }
}
