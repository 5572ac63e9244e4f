// Writes into each schema where its file declares it, so that a violation can link to that line.
import { isOpenApi } from '../../schema/dialects.js'
import { markIfIgnored } from '../../infer/ignored-fields.js'
import { fieldNamer } from '../../schema/field-names.js'
import { holdsSchemas, isKnownKeyword } from '../../schema/keywords.js'
import { isObjectLike, isRecord } from '../../schema/kinds.js'
import { positionFinder } from './file-error.js'

/** A value in a file's syntax tree, whether that is JSON or YAML. */
export interface SourceNode {
  /** Where it starts in the text. For a property, that is where its key does. */
  offset: number
  /** The properties of an object, or the items of a list by their index. */
  members(): [key: string, node: SourceNode][]
}

export interface ParsedText {
  value: unknown
  /** A function, since only some callers need it and it may take a second parse. */
  tree(): SourceNode
}

export interface SourceFile {
  /** Relative to the project's root. */
  file: string
  text: string
  tree: SourceNode
  /** For a build, which gets no locations: only these fields are marked. */
  ignoredFields?: string[]
}

const PROPERTY_KEYWORDS = ['properties', 'object']
/** The keywords whose members are named schemas. */
const NAMING_KEYWORDS = ['definitions', '$defs']
/** Left out of the name of a field in an operation's own schema, such as `/books.get.200.total`. */
const UNTELLING_KEY = /^(paths|components|responses|content|application\/json)$/
/** In a file that is only a map, these tell a schema from a response or a parameter. */
const TELLING_KEYWORDS = ['type', 'properties', 'allOf', 'anyOf', 'oneOf', 'enum']
/** What holds a user's data, and no schemas, in an OpenAPI document. */
const DATA_KEY = /^(examples?|x-.*)$/

type Visit = (value: unknown, source: SourceNode, key: string) => void

function forEachMember(container: unknown, source: SourceNode, visit: Visit): void {
  if (!isObjectLike(container)) return
  for (const [key, member] of source.members()) {
    if (Object.hasOwn(container, key)) visit(container[key], member, key)
  }
}

/**
 * Adds `x-declaredAt` to the named schemas and the properties of a parsed document. It enters only
 * keywords that hold schemas, so the data in `const`, `enum` and examples stays as it is.
 */
export function addLocations(
  document: unknown,
  { file, text, tree, ignoredFields }: SourceFile,
): void {
  const positionAt = positionFinder(text)
  const nameField = fieldNamer()

  /** `names` are those of the declarations around it, and its own. */
  function visitDeclaration(
    schema: unknown,
    source: SourceNode,
    names: string[],
    isProperty = false,
  ): void {
    if (isRecord(schema)) {
      const field = isProperty ? nameField(names) : undefined
      if (!ignoredFields)
        schema['x-declaredAt'] ??= { file, ...positionAt(source.offset), ...(field && { field }) }
      else if (field) Object.assign(schema, markIfIgnored(`${file}#${field}`, ignoredFields))
    }
    visitSchema(schema, source, names)
  }

  function visitProperties(properties: unknown, source: SourceNode, names: string[]): void {
    forEachMember(properties, source, (value, member, key) => {
      visitDeclaration(value, member, [...names, key], true)
    })
  }

  function visitNamed(schema: unknown, source: SourceNode, name: string): void {
    visitDeclaration(schema, source, [name])
  }

  function visitSchema(schema: unknown, source: SourceNode, names: string[]): void {
    forEachMember(schema, source, (value, member, keyword) => {
      const holds = holdsSchemas(keyword, value)
      if (holds === 'one') visitSchema(value, member, names)
      if (holds !== 'many') return
      if (PROPERTY_KEYWORDS.includes(keyword)) visitProperties(value, member, names)
      else if (NAMING_KEYWORDS.includes(keyword)) forEachMember(value, member, visitNamed)
      else forEachMember(value, member, (each, at) => visitSchema(each, at, names))
    })
  }

  function visitOpenApi(container: unknown, source: SourceNode, names: string[]): void {
    forEachMember(container, source, (value, member, key) => {
      if (key === 'schemas' || key === 'definitions') forEachMember(value, member, visitNamed)
      else if (key === 'schema') visitDeclaration(value, member, names)
      else if (!DATA_KEY.test(key))
        visitOpenApi(value, member, UNTELLING_KEY.test(key) ? names : [...names, key])
    })
  }

  if (!isRecord(document)) return
  if (isOpenApi(document) || isRecord(document.components)) return visitOpenApi(document, tree, [])
  if (Object.keys(document).some(isKnownKeyword)) return visitDeclaration(document, tree, [])
  // One file of a split OpenAPI document.
  forEachMember(document, tree, (value, member, key) => {
    const isSchema = isRecord(value) && TELLING_KEYWORDS.some((keyword) => keyword in value)
    if (isSchema) visitNamed(value, member, key)
    else visitOpenApi(value, member, [key])
  })
}
