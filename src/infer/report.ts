import type { TypesProblem } from '../guard/coverage.js'
import type { ImportGraph } from './compiler/import-graph.js'
import { emptyReading, type FileReading } from './file-reading.js'
import { relativePath } from './files.js'
import { memoize } from './memoize.js'
import { findProblems } from './problems.js'
import type { InferrerOptions, Progress, Texts } from './process/messages.js'
import { quotedWords } from './quoted-words.js'
import {
  documentOf,
  looseNotes,
  reachedFrom,
  type Definition,
  type SchemaFile,
  type SchemaFiles,
} from './types/definitions.js'

type Changes = Pick<Progress, 'files' | 'documents'>

/** Turns what has been inferred into text for the parent process, and sends only what it lacks. */
export class Report {
  private readonly sentFiles = new Map<string, string>()
  private readonly sentDocuments = new Map<string, string>()
  /** A document only ever grows, so its text holds for as long as its size does. */
  private readonly documentTexts = new WeakMap<SchemaFile, { size: string; text: string }>()
  private index = new Map<string, Definition>()

  constructor(
    private readonly options: InferrerOptions,
    private readonly readings: Map<string, FileReading>,
    private readonly schemas: SchemaFiles,
  ) {}

  /** For a step after which more will be read. Nothing is told to be gone, since it may come back. */
  newDocuments(): Changes {
    this.index = this.schemas.index()
    return { files: new Map(), documents: newIn(this.documents(), this.sentDocuments) }
  }

  finish(
    graph: ImportGraph,
    wanted: Set<string>,
    inputs: string[],
  ): Changes & { problems: TypesProblem[]; warnings: string[] } {
    const { readings } = this
    const { root, production } = this.options
    this.index = this.schemas.index()
    const lacksType = (file: string): boolean => {
      const findings = readings.get(file)?.findings.values() ?? []
      return [...reachedFrom(findings, this.index)].some((each) => each.lacksType)
    }
    const checked = [...wanted].filter((file) => readings.get(file)?.findings.size)
    const { problems, untrusted } = findProblems(graph, { root, files: checked, lacksType })

    const files = new Map<string, string>()
    for (const [file, reading] of readings)
      files.set(
        relativePath(root, file),
        this.textOf(untrusted.has(file) ? emptyReading() : reading),
      )
    const documents = production ? this.shippedDocuments(inputs) : this.documents()
    return {
      files: changesIn(files, this.sentFiles),
      documents: changesIn(documents, this.sentDocuments),
      problems,
      warnings: [...wanted].flatMap((file) => readings.get(file)?.warnings ?? []),
    }
  }

  private readonly textOf = memoize(({ types, findings }: FileReading): string => {
    for (const [member, own] of findings) member.loose = looseNotes(reachedFrom([own], this.index))
    return JSON.stringify(types)
  })

  private documents(): Map<string, string> {
    // A component's own `User` must not make that name ambiguous, where the app uses it for a store's.
    const all = [...this.readings.values()].flatMap(({ findings, storeFindings = [] }) => [
      ...findings.values(),
      ...storeFindings,
    ])
    const major = reachedFrom(
      all.filter(({ isOutsideOnly }) => !isOutsideOnly),
      this.index,
    )
    const isMinor = (definition: Definition): boolean => !major.has(definition)
    const documents = new Map<string, string>()
    for (const file of this.schemas.all) {
      const minor = [...file.named].flatMap(([name, definition]) =>
        isMinor(definition) ? name : [],
      )
      const size = `${file.definitions.length} ${minor.join()}`
      if (this.documentTexts.get(file)?.size !== size)
        this.documentTexts.set(file, { size, text: documentOf(file.definitions, minor) })
      if (file.definitions.length) documents.set(file.uri, this.documentTexts.get(file)?.text ?? '')
    }
    return documents
  }

  /** What is checked, and the types that the app may ask for by name. */
  private shippedDocuments(inputs: string[]): Map<string, string> {
    const words = quotedWords(this.options.root, inputs)
    const isAskedFor = (name: string): boolean =>
      !name.includes('.') && name.split('$').every((part) => !part || words.has(part))
    const askedFor = this.schemas.all.flatMap(({ named }) =>
      [...named].filter(([name]) => isAskedFor(name)).map(([, definition]) => definition),
    )
    const checked = [...this.readings.values()].flatMap(({ findings }) => [...findings.values()])
    const reached = reachedFrom([...checked, ...askedFor], this.index)
    const documents = new Map<string, string>()
    for (const { uri, definitions } of this.schemas.all) {
      const shipped = definitions.filter((definition) => reached.has(definition))
      if (shipped.length) documents.set(uri, documentOf(shipped))
    }
    return documents
  }
}

/** The texts that differ from those sent, which then count as sent. */
function newIn(texts: Map<string, string>, sent: Map<string, string>): Texts {
  const news = [...texts].filter(([key, text]) => sent.get(key) !== text)
  for (const [key, text] of news) sent.set(key, text)
  return new Map(news)
}

/** The same, and null for those that are gone. */
function changesIn(texts: Map<string, string>, sent: Map<string, string>): Texts {
  const changes = newIn(texts, sent)
  for (const key of sent.keys()) {
    if (texts.has(key)) continue
    sent.delete(key)
    changes.set(key, null)
  }
  return changes
}
