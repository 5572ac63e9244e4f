// Writes into each schema where its file declares it, so that a violation can link to that line.
import { isOpenApi } from '../../schema/dialects.js'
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
}

/** The keywords whose members are named schemas or properties. */
const DECLARING_KEYWORDS = ['properties', 'object', 'definitions', '$defs']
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
export function addLocations(document: unknown, { file, text, tree }: SourceFile): void {
  const positionAt = positionFinder(text)

  function visitDeclaration(schema: unknown, source: SourceNode): void {
    if (isRecord(schema)) schema['x-declaredAt'] ??= { file, ...positionAt(source.offset) }
    visitSchema(schema, source)
  }

  function visitSchema(schema: unknown, source: SourceNode): void {
    forEachMember(schema, source, (value, member, keyword) => {
      const holds = holdsSchemas(keyword, value)
      if (holds === 'one') visitSchema(value, member)
      if (holds !== 'many') return
      const visit = DECLARING_KEYWORDS.includes(keyword) ? visitDeclaration : visitSchema
      forEachMember(value, member, visit)
    })
  }

  function visitOpenApi(container: unknown, source: SourceNode): void {
    forEachMember(container, source, (value, member, key) => {
      if (key === 'schemas' || key === 'definitions') forEachMember(value, member, visitDeclaration)
      else if (key === 'schema') visitDeclaration(value, member)
      else if (!DATA_KEY.test(key)) visitOpenApi(value, member)
    })
  }

  if (!isRecord(document)) return
  if (isOpenApi(document) || isRecord(document.components)) return visitOpenApi(document, tree)
  if (Object.keys(document).some(isKnownKeyword)) return visitDeclaration(document, tree)
  // One file of a split OpenAPI document.
  forEachMember(document, tree, (value, member) => {
    const isSchema = isRecord(value) && TELLING_KEYWORDS.some((keyword) => keyword in value)
    if (isSchema) visitDeclaration(value, member)
    else visitOpenApi(value, member)
  })
}
