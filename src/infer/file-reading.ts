import type { FileTypes } from '../inferred/messages.js'
import { messageOf } from '../schema/schema-error.js'
import { nodeAt, typeDeclarationsNamed } from './compiler/nodes.js'
import type * as ts from './compiler/typescript.js'
import type { ConfiguredProgram } from './compiler/workspace.js'
import type { Source } from './compiler/file-system.js'
import type { InferrerOptions } from './process/messages.js'
import { PropsReader } from './props/props-reader.js'
import { ReplyReader } from './replies/reply-reader.js'
import { RequestReader } from './requests/request-reader.js'
import { ContractReader } from './stores/contracts.js'
import { Converter } from './types/converter.js'
import type { Findings, SchemaFiles } from './types/definitions.js'
import { TypeReader } from './types/reader.js'

/** What was inferred for one file. It is plain data, so it outlasts a program, and can be saved. */
export interface FileReading {
  types: FileTypes
  /** For each member and reply, what its schemas use and where they fall short. */
  findings: Map<{ loose?: string[] }, Findings>
  /** Those of all that its stores reach, also where nothing is checked. */
  storeFindings?: Findings[]
  warnings: string[]
}

export function emptyReading(): FileReading {
  const types = { stores: Object.create(null), replies: Object.create(null) }
  return { types, findings: new Map(), warnings: [] }
}

/** Reads files of one program. It remembers the compiler's answers, so one should read many. */
export class ProgramReader {
  private readonly reader: TypeReader
  private readonly converter: Converter
  private readonly replyConverter: Converter
  /** Those of the file that is being read. */
  private warnings: string[] = []

  constructor(
    readonly configured: ConfiguredProgram,
    private readonly schemas: SchemaFiles,
    private readonly options: InferrerOptions,
  ) {
    const warn = (message: string): void => void this.warnings.push(message)
    const settings = {
      files: schemas,
      config: configured.config,
      locations: !options.production,
      ignoredFields: options.ignoredFields,
      warn,
    }
    this.reader = new TypeReader(configured)
    this.converter = new Converter(this.reader, settings)
    this.replyConverter = this.reader.strict
      ? this.converter
      : new Converter(this.reader, { ...settings, requiresKeys: true })
  }

  /** Makes the schema of a named type again, if the file still declares it. */
  readNamedType(source: Source, name: string, index: number): void {
    const file = this.configured.program.getSourceFile(source.name)
    const declaration = file && typeDeclarationsNamed(file, name)[index]
    this.attempt(`"${name}" in ${source.name}`, () => {
      this.converter.beginFile()
      if (declaration) this.converter.list(declaration)
    })
  }

  read(path: string, { name, places }: Source): FileReading {
    const { converter, reader, options } = this
    const reading = emptyReading()
    const source = this.configured.program.getSourceFile(name)
    const {
      stores = [],
      replies = [],
      requests = [],
      components = [],
      genericFrom,
    } = places() ?? {}
    if (!source) return reading
    this.warnings = reading.warnings
    converter.beginFile()
    this.replyConverter.beginFile()
    const file = this.schemas.of(path)

    const contractReader = new ContractReader(converter, source, file)
    if (options.stores && stores.length) converter.learnAliases(source)
    for (const store of options.stores ? stores : []) {
      const call = nodeAt(source, store.call) as ts.CallExpression
      this.attempt(`the store "${store.name}" in ${file.uri}`, () => {
        // Under a dev server an overridden member costs nothing, and the option may change.
        const isOverridden = options.production ? store.isOverridden : () => false
        const contract = contractReader.read(call, { ...store, isOverridden })
        reading.types.stores[store.name] = contract
        if (!contract && reader.is(reader.checker.getTypeAtLocation(call), 'Any'))
          return 'the compiler cannot find defineStore. If it is auto-imported, add the generated .d.ts file to "include" in the tsconfig.'
      })
    }

    const replyReader = new ReplyReader(this.replyConverter, source, file, !options.production)
    this.attempt(`the replies in ${file.uri}`, () => replyReader.prepare(replies))
    for (const place of replies)
      this.attempt(`the reply in "${place.subject}" in ${file.uri}`, () => replyReader.read(place))
    Object.assign(reading.types.replies, Object.fromEntries(replyReader.replies))

    const propsReader = new PropsReader(converter, source, file, genericFrom)
    for (const place of components)
      this.attempt(`the props of ${place.name} in ${file.uri}`, () => {
        reading.types.components = {
          ...reading.types.components,
          [place.name]: propsReader.read(place),
        }
      })
    const requestReader = new RequestReader(converter, source, file)
    for (const place of requests)
      this.attempt(`the arguments of "${place.subject}" in ${file.uri}`, () =>
        requestReader.read(place),
      )
    if (requests.length) reading.types.requests = Object.fromEntries(requestReader.requests)
    reading.storeFindings = contractReader.allFindings
    reading.findings = new Map<object, Findings>([
      ...requestReader.findings,
      ...contractReader.findings,
      ...replyReader.findings,
      ...propsReader.findings,
    ])
    return reading
  }

  /** One type that the compiler chokes on must not cost the app all others. */
  private attempt(what: string, read: () => string | void): void {
    let problem: string | void
    try {
      problem = read()
      this.converter.finish()
      this.replyConverter.finish()
    } catch (thrown) {
      this.reader.assertRunning()
      problem = `the compiler failed on them (${messageOf(thrown).split('\n')[0]}).`
    }
    if (problem) this.warnings.push(`The types of ${what} are not inferred: ${problem}`)
  }
}
