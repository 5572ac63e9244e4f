import type { InferredTypes } from '../pinia/inferred/types.js'
import type { Script } from './compiler/scripts.js'
import type { SourceFile } from './compiler/typescript.js'
import { Workspace, type ConfiguredProgram } from './compiler/workspace.js'
import { readFile, type FilePlan, type FileReading } from './file-reading.js'
import { contractKey, diskName, isUnimportable } from './files.js'
import type { Analysis, AnalysisRequest, InferrerOptions } from './process/messages.js'
import { quotedWords } from './quoted-words.js'
import { findReplySites } from './replies/sites.js'
import { createSelector } from './selection.js'
import { findStoreCalls, withoutPluginOptions } from './stores/calls.js'
import { readOverrides } from './stores/overrides.js'
import { Converter } from './types/converter.js'
import { looseNotes, reachedFrom, SchemaFiles, type Definition } from './types/definitions.js'
import { TypeReader } from './types/reader.js'

const NULL_PASSES = 'null passes everywhere, since strictNullChecks is off'

/**
 * Infers the types of an app, and after an edit those that the edit can reach. It blocks while the
 * compiler works, so it runs in a process of its own.
 */
export class Inferrer {
  readonly workspace: Workspace
  private readonly schemas: SchemaFiles
  private readonly plans = new Map<string, FilePlan>()
  private readonly readings = new Map<string, FileReading>()
  private readonly warnings: string[] = []
  private readonly warn = (message: string): void => void this.warnings.push(message)
  private readonly select: ReturnType<typeof createSelector>

  constructor(private readonly options: InferrerOptions) {
    const { root } = options
    this.select = createSelector(root, options)
    const selection = {
      mayWant: (file: string, text: string) => Boolean(this.select(file, text)),
      prepare: (script: Script, source: SourceFile) => this.plan(script, source),
    }
    this.workspace = new Workspace(root, selection, this.warn)
    this.schemas = new SchemaFiles(root)
  }

  /** Nothing, if the changes leave the last analysis as it is. */
  analyse({ changes, required, rescan }: AnalysisRequest): Analysis | undefined {
    const { workspace, readings } = this
    if (rescan) workspace.reset()
    for (const { file, event } of changes) workspace.changed(file, event)
    for (const file of required) if (!readings.has(file)) workspace.add(file)
    if (!workspace.isOutdated) return undefined

    const { programs, affected } = workspace.update()
    if (!affected) readings.clear()
    for (const file of this.schemas.forget(affected)) readings.delete(file)
    for (const program of programs) this.readProgram(program)

    const types = this.gather()
    const guardedStores = Object.keys(types.contracts).filter((key) => types.contracts[key])
    return {
      json: JSON.stringify(types),
      readFiles: [...readings.keys()],
      unimportable: programs.flatMap(({ selected }) =>
        selected.filter(isUnimportable).map(diskName),
      ),
      guardedKeys: [...guardedStores, ...Object.keys(types.replies)],
      inputs: [...workspace.inputs],
      warnings: this.warnings.splice(0),
    }
  }

  /** The `guard` options are read here, since the compiler is given the file without them. */
  private plan({ name, text }: Script, source: SourceFile): string | undefined {
    const file = diskName(name)
    const targets = this.select(file, text)
    const calls = targets?.stores ? findStoreCalls(source) : []
    const hasReplies = targets?.replies && findReplySites(source, targets).length > 0
    if (!targets || (!calls.length && !hasReplies)) return undefined
    const overridden = this.options.production ? calls : []
    const overrides = new Map(overridden.map(({ name, call }) => [name, readOverrides(call)]))
    this.plans.set(file, { targets, overrides })
    return withoutPluginOptions(source, calls)
  }

  private readProgram(configured: ConfiguredProgram): void {
    const { program, selected, config } = configured
    const { schemas: files, readings, warn } = this
    const unread = selected.flatMap((name) => {
      const path = diskName(name)
      const plan = this.plans.get(path)
      const source = readings.has(path) ? undefined : program.getSourceFile(name)
      return source && plan ? [{ path, source, plan }] : []
    })
    if (!unread.length) return

    const locations = !this.options.production
    const reader = new TypeReader(configured)
    const options = { files, config, locations, warn }
    const converter = new Converter(reader, options)
    const replyConverter = reader.strict
      ? converter
      : new Converter(reader, { ...options, requiresKeys: true })
    for (const { source, plan } of unread) if (plan.targets.stores) converter.learnAliases(source)
    for (const { path, source, plan } of unread)
      readings.set(
        path,
        readFile(source, { ...plan, converter, replyConverter, file: files.of(path), warn }),
      )
    converter.finish()
    replyConverter.finish()
    for (const { path } of unread) {
      for (const [member, findings] of readings.get(path)?.findings ?? [])
        member.loose = looseNotes(findings)
      for (const reply of reader.strict ? [] : (readings.get(path)?.replies.values() ?? []))
        reply.loose = [...(reply.loose ?? []), NULL_PASSES]
    }
  }

  private gather(): InferredTypes {
    const isWanted = this.options.production ? this.whatShips() : () => true
    const documents = this.schemas.all.flatMap((file) => file.toDocument(isWanted) ?? [])
    const types: InferredTypes = { documents, contracts: {}, replies: {} }
    for (const [file, { contracts, replies }] of this.readings) {
      const keyOf = (name: string): string => contractKey(this.options.root, file, name)
      for (const [name, contract] of contracts) types.contracts[keyOf(name)] = contract
      for (const [id, reply] of replies) types.replies[keyOf(id)] = reply
    }
    return types
  }

  /** What is checked, and the types that the app may ask for by name. */
  private whatShips(): (definition: Definition) => boolean {
    const words = quotedWords(this.options.root, this.workspace.inputs)
    const isAskedFor = (name: string): boolean =>
      !name.includes('.') && name.split('$').every((part) => !part || words.has(part))
    const askedFor = this.schemas.all.flatMap(({ named }) =>
      [...named].filter(([name]) => isAskedFor(name)).map(([, definition]) => definition),
    )
    const checked = [...this.readings.values()].flatMap(({ findings }) => [...findings.values()])
    const reached = reachedFrom([...checked, ...askedFor])
    return (definition) => reached.has(definition)
  }
}
