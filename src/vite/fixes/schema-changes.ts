// What would mend a lie in a schema file. Such a file is a contract with others, so it is only shown.
import { stringify } from 'yaml'
import type { DiffLine, FileDiff, FixTarget } from '../../devtools/fix-protocol.js'
import { isObjectLike, isRecord } from '../../schema/kinds.js'
import { parseJson } from '../schemas/json.js'
import { addLocations } from '../schemas/locations.js'
import { readText } from '../schemas/read-text.js'
import { parseYaml } from '../schemas/yaml.js'
import { nameOf, stepsFrom } from './find-field.js'
import { anotherKind, GONE, NoFix } from './no-fix.js'

type Schema = Record<string, unknown>

export const SCHEMA_FILE = /\.(jsonc?|ya?ml)$/
/** The keywords that a change may touch. */
const KEYWORDS = [
  'required',
  'type',
  'nullable',
  'x-nullable',
  'enum',
  '$ref',
  'allOf',
  'anyOf',
  'oneOf',
]
const BY_HAND = 'Its schema is not written in a form for which a change can be shown.'

/** Takes changes to a copy of the document in memory, and shows the keywords that then differ. */
export class SchemaChanges {
  private readonly document: Schema
  private readonly isYaml: boolean
  /** The keys that lead to each object of the document. */
  private readonly paths = new Map<Schema, string[]>()
  private readonly linesBefore = new Map<Schema, string[]>()

  constructor(
    path: string,
    private readonly file: string,
  ) {
    this.isYaml = /\.ya?ml$/.test(file)
    try {
      const text = readText(path)
      const { value, tree } = (this.isYaml ? parseYaml : parseJson)(text)
      addLocations(value, { file, text, tree: tree() })
      this.document = value as Schema
    } catch {
      throw new NoFix(`${file} cannot be read as a schema file.`)
    }
    this.learnPaths(this.document, [])
  }

  /** Throws `NoFix` where there is none to show. */
  add(target: FixTarget): void {
    const { got, literal, renameTo } = target
    const { holder, key, steps } = this.find(target)
    if (renameTo !== undefined)
      throw new NoFix(
        `Rename ${key} to ${renameTo} in ${this.file}, which is not written from here.`,
      )
    if (got === 'missing') {
      const { required } = holder
      if (steps.length || !Array.isArray(required) || !required.includes(key))
        throw new NoFix(BY_HAND)
      const others = required.filter((each) => each !== key)
      return this.change(holder, { required: others.length ? others : undefined })
    }

    let schema = (holder.properties as Record<string, Schema>)[key]!
    for (const step of steps) {
      const { items, additionalProperties } = this.dereferenced(schema)
      const inner = items ?? additionalProperties
      if (step !== '[]' || !isRecord(inner)) throw new NoFix(BY_HAND)
      schema = inner
    }
    if (got === 'null') return this.change(schema, this.withNull(schema))
    if (literal === undefined) throw anotherKind(got)
    const list = this.dereferenced(schema)
    if (!Array.isArray(list.enum)) throw list.type ? anotherKind(got) : new NoFix(BY_HAND)
    this.change(list, { enum: [...new Set([...list.enum, literal])] })
  }

  get diff(): FileDiff {
    const hunks = [...this.linesBefore].map(([schema, before]): DiffLine[] => {
      const after = this.linesOf(schema)
      const only = (lines: string[], others: string[], kind: DiffLine['kind']): DiffLine[] =>
        lines.filter((text) => !others.includes(text)).map((text) => ({ kind, text }))
      return [
        { kind: 'same', text: ['#', ...this.paths.get(schema)!].join('/') },
        ...only(before, after, 'removed'),
        ...only(after, before, 'added'),
      ]
    })
    const copyOnly = 'This is a schema file. Send the change to whoever keeps it.'
    return { file: this.file, hunks: hunks.filter(({ length }) => length > 1), uses: [], copyOnly }
  }

  private learnPaths(value: unknown, path: string[]): void {
    if (!isObjectLike(value) || this.paths.has(value)) return
    this.paths.set(value, path)
    for (const [key, member] of Object.entries(value)) this.learnPaths(member, [...path, key])
  }

  private find(target: FixTarget): { holder: Schema; key: string; steps: string[] } {
    const matches = [...this.paths.keys()].flatMap((holder) =>
      Object.entries(isRecord(holder.properties) ? holder.properties : {}).flatMap(
        ([key, schema]) => {
          const name = (schema as { 'x-declaredAt'?: { field?: string } } | null)?.['x-declaredAt']
            ?.field
          const steps = name === undefined ? undefined : stepsFrom(name, nameOf(target))
          return steps ? [{ holder, key, steps }] : []
        },
      ),
    )
    const [found] = matches.sort((a, b) => a.steps.length - b.steps.length)
    if (!found) throw new NoFix(this.document.object ? BY_HAND : GONE)
    return found
  }

  private dereferenced(schema: Schema): Schema {
    const isTarget = (path: string[]): boolean => ['#', ...path].join('/') === schema.$ref
    return [...this.paths].find(([, path]) => isTarget(path))?.[0] ?? schema
  }

  /** Each dialect has its own way to allow null. */
  private withNull({ type, $ref, allOf, anyOf, oneOf, enum: values }: Schema): Schema {
    const { openapi, swagger } = this.document
    const listed = Array.isArray(values) && { enum: [...new Set([...values, null])] }
    if (swagger || /^3(\.0|$)/.test(String(openapi))) {
      // There, all that stands beside a `$ref` is ignored.
      const wrapped = $ref ? { $ref: undefined, allOf: [{ $ref }] } : {}
      return { [swagger ? 'x-nullable' : 'nullable']: true, ...listed, ...wrapped }
    }
    const onlyNull = { type: 'null' }
    if ($ref) return { $ref: undefined, anyOf: [{ $ref }, onlyNull] }
    if (allOf || (type && (anyOf ?? oneOf))) throw new NoFix(BY_HAND)
    if (Array.isArray(anyOf)) return { anyOf: [...anyOf, onlyNull] }
    if (Array.isArray(oneOf)) return { oneOf: [...oneOf, onlyNull] }
    if (!type && !listed) throw new NoFix(BY_HAND)
    return { ...(type ? { type: [...new Set([type, 'null'].flat())] } : {}), ...listed }
  }

  private change(schema: Schema, keywords: Schema): void {
    if (!this.linesBefore.has(schema)) this.linesBefore.set(schema, this.linesOf(schema))
    Object.assign(schema, keywords)
  }

  private linesOf(schema: Schema): string[] {
    const withoutLocations = (key: string, value: unknown): unknown =>
      key === 'x-declaredAt' ? undefined : value
    return KEYWORDS.filter((keyword) => schema[keyword] !== undefined).map((keyword) => {
      const json = JSON.stringify(schema[keyword], withoutLocations)
      if (!this.isYaml) return `"${keyword}": ${json}`
      const style = { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 } as const
      return `${keyword}: ${stringify(JSON.parse(json), style).trim()}`
    })
  }
}
