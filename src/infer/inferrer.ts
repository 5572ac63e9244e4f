import type { InferredContract, InferredTypes } from '../pinia/inferred.js'
import { Workspace, type ConfiguredProgram, type Selection } from './compiler/workspace.js'
import { contractKey, diskName } from './files.js'
import type { Analysis, AnalysisRequest, InferrerOptions } from './process/messages.js'
import { quotedWords } from './quoted-words.js'
import { findStoreCalls, withoutPluginOptions } from './stores/calls.js'
import { readOverrides, type Overrides } from './stores/overrides.js'
import { readStoreFile, type StoreFile } from './stores/store-file.js'
import { Converter } from './types/converter.js'
import { looseNotes, reachedFrom, SchemaFiles, type Definition } from './types/definitions.js'
import { TypeReader } from './types/reader.js'

/**
 * Infers the types of an app, and after an edit those that the edit can reach. It blocks while the
 * compiler works, so it runs in a process of its own.
 */
export class Inferrer {
  private readonly workspace: Workspace
  private readonly schemas: SchemaFiles
  private readonly stores = new Map<string, StoreFile>()
  /** By file. Read before the compiler is given the file without its `guard` options. */
  private readonly overrides = new Map<string, Map<string, Overrides>>()
  private readonly warnings: string[] = []
  private readonly warn = (message: string): void => void this.warnings.push(message)

  constructor(private readonly options: InferrerOptions) {
    const selection: Selection = {
      wants: ({ text }) => text.includes('defineStore'),
      prepare: (source) => {
        const calls = findStoreCalls(source)
        const overrides = calls.map(({ name, call }) => [name, readOverrides(call)] as const)
        if (options.production) this.overrides.set(diskName(source.fileName), new Map(overrides))
        return withoutPluginOptions(source, calls)
      },
    }
    this.workspace = new Workspace(options.root, selection, this.warn)
    this.schemas = new SchemaFiles(options.root)
  }

  /** Nothing, if the changes leave the last analysis as it is. */
  analyse({ changes, required, rescan }: AnalysisRequest): Analysis | undefined {
    const { workspace, stores } = this
    if (rescan) workspace.reset()
    for (const { file, event } of changes) workspace.changed(file, event)
    for (const file of required) if (!stores.has(file)) workspace.add(file)
    if (!workspace.isOutdated) return undefined

    const { programs, affected } = workspace.update()
    if (!affected) stores.clear()
    for (const file of this.schemas.forget(affected)) stores.delete(file)
    for (const program of programs) this.readProgram(program)

    const types = this.gather()
    return {
      json: JSON.stringify(types),
      storeFiles: [...stores.keys()],
      guardedKeys: Object.keys(types.contracts).filter((key) => types.contracts[key]),
      inputs: [...workspace.inputs],
      warnings: this.warnings.splice(0),
    }
  }

  prepareForEdits(): void {
    this.workspace.prepareForEdits()
  }

  private readProgram(configured: ConfiguredProgram): void {
    const { program, selected, config } = configured
    const { schemas: files, stores, warn } = this
    const sources = selected
      .filter((name) => !stores.has(diskName(name)))
      .flatMap((name) => program.getSourceFile(name) ?? [])
    if (!sources.length) return

    const locations = !this.options.production
    const converter = new Converter(new TypeReader(configured), { files, config, locations, warn })
    for (const source of sources) converter.learnAliases(source)
    const read = sources.map((source) => {
      const path = diskName(source.fileName)
      const overrides = this.overrides.get(path)
      const store = readStoreFile(source, { converter, file: files.of(path), overrides, warn })
      stores.set(path, store)
      return store
    })
    converter.finish()
    for (const { findings } of read)
      for (const [member, found] of findings) member.loose = looseNotes(found)
  }

  private gather(): InferredTypes {
    const contracts: Record<string, InferredContract | null> = {}
    for (const [file, store] of this.stores) {
      for (const [name, contract] of store.contracts)
        contracts[contractKey(this.options.root, file, name)] = contract
    }
    const isWanted = this.options.production ? this.whatShips() : () => true
    const documents = this.schemas.all.flatMap((file) => file.toDocument(isWanted) ?? [])
    return { contracts, documents }
  }

  /** What the checked members use, and the types that the app may ask for by name. */
  private whatShips(): (definition: Definition) => boolean {
    const words = quotedWords(this.options.root, this.workspace.inputs)
    const isAskedFor = (name: string): boolean =>
      !name.includes('.') && name.split('$').every((part) => !part || words.has(part))
    const askedFor = this.schemas.all.flatMap(({ named }) =>
      [...named].filter(([name]) => isAskedFor(name)).map(([, definition]) => definition),
    )
    const members = [...this.stores.values()].flatMap(({ findings }) => [...findings.values()])
    const reached = reachedFrom([...members, ...askedFor])
    return (definition) => reached.has(definition)
  }
}
