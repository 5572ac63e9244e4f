import * as ts from '../compiler/typescript.js'
import { diskName } from '../files.js'
import type { Schema } from './definitions.js'
import { formsOf, type Form } from './forms.js'
import { keepsMeaning } from './mapped-types.js'
import type { TypeReader } from './reader.js'
import { kindOfTag, readTag, type TagKind } from './tag-values.js'
import { writtenType } from './written-types.js'

const isEmpty = (schema: Schema): boolean => !Object.keys(schema).length

/** Reads the constraints in JSDoc tags. They follow the code as written, since types forget aliases. */
export class Tags {
  private readonly cache = new Map<ts.Node, Schema>()

  constructor(
    private readonly reader: TypeReader,
    private readonly warn: (message: string) => void,
  ) {}

  ofProperty(owner: ts.Type, property: ts.Symbol): Schema {
    const constraints = this.ofSymbol(property)
    const applies = !isEmpty(constraints) && keepsMeaning(this.reader, owner, property.name)
    return applies ? constraints : {}
  }

  /** Those of a property, parameter or variable: its own, and those of the aliases in its type. */
  ofSymbol(symbol: ts.Symbol): Schema {
    // Where declarations were merged, as for a union's property, a tag may hold for only one.
    const declaration = symbol.declarations.length === 1 && this.reader.declarationOf(symbol)
    return declaration ? this.ofDeclaration(declaration) : {}
  }

  ofDeclaration(declaration: ts.Node): Schema {
    let constraints = this.cache.get(declaration)
    if (!constraints) {
      // An alias may refer to itself.
      this.cache.set(declaration, {})
      constraints = merge(this.inherited(declaration), this.own(declaration))
      this.cache.set(declaration, constraints)
    }
    return constraints
  }

  /** Those of the aliases in an annotation, each at its place in the type. */
  ofType(node: ts.TypeNode | undefined): Schema {
    if (!node) return {}
    if (ts.isParenthesizedTypeNode(node) || ts.isOptionalTypeNode(node))
      return this.ofType(node.type)
    if (ts.isNamedTupleMember(node)) return this.ofType(node.type)
    if (ts.isTypeOperatorNode(node))
      return node.operator === ts.SyntaxKind.ReadonlyKeyword ? this.ofType(node.type) : {}
    if (ts.isArrayTypeNode(node)) return this.under('items', node.elementType)
    if (ts.isTupleTypeNode(node)) return this.ofTuple(node)
    if (ts.isIntersectionTypeNode(node))
      return node.types.map((part) => this.ofType(part)).reduce(merge)
    if (ts.isUnionTypeNode(node)) {
      const present = node.types.filter((each) => !/^(null|undefined)$/.test(each.getText()))
      return present.length === 1 ? this.ofType(present[0]) : this.drop(present, node)
    }
    return ts.isTypeReferenceNode(node) ? this.ofReference(node) : {}
  }

  private ofTuple(node: ts.TupleTypeNode): Schema {
    const isRest = (element: ts.Node): boolean => element.getText().startsWith('...')
    const restAt = node.elements.findIndex(isRest)
    const fixed = restAt < 0 ? [...node.elements] : node.elements.slice(0, restAt)
    const others = node.elements.slice(fixed.length)
    const prefixItems = fixed.map((element) => this.ofType(element))
    const inside = others.map((element) => (ts.isRestTypeNode(element) ? element.type : element))
    const { items } = inside.length === 1 ? this.ofType(inside[0]) : this.drop(inside, node)
    if (!items && prefixItems.every(isEmpty)) return {}
    return { ...(fixed.length ? { prefixItems } : {}), ...(items ? { items } : {}) }
  }

  private ofReference(node: ts.TypeReferenceNode): Schema {
    const symbol = this.reader.symbolAt(node.typeName)
    const args = [...(node.typeArguments ?? [])]
    const [first, second] = args
    if (symbol && this.reader.isOwn(symbol)) {
      this.drop(args, node)
      const alias = symbol.declarations
        .find(({ kind }) => kind === ts.SyntaxKind.TypeAliasDeclaration)
        ?.resolve()
      return alias ? this.ofDeclaration(alias) : {}
    }
    const name = symbol?.name.replace(/^Readonly(?=.)/, '') ?? ''
    if (name === 'Array') return this.under('items', first)
    if (name === 'Set') return this.under('x-js-values', first)
    if (name === 'Map')
      return { ...this.under('x-js-keys', first), ...this.under('x-js-values', second) }
    if (name === 'Promise') return this.under('x-js-resolves', first)
    if (/^((Shallow|Computed)?Ref|Readonly|NonNullable)$/.test(name)) return this.ofType(first)
    if (name !== 'Record') return this.drop(args, node)
    // Other keys than a record's own may hold anything.
    const isDictionary = first?.kind === ts.SyntaxKind.StringKeyword
    return isDictionary ? this.under('additionalProperties', second) : this.drop(args, node)
  }

  private under(keyword: string, node: ts.TypeNode | undefined): Schema {
    const schema = this.ofType(node)
    return isEmpty(schema) ? {} : { [keyword]: schema }
  }

  /** Tells of the tags that cannot be followed into a type. */
  private drop(parts: readonly ts.TypeNode[], whole: ts.Node): Schema {
    for (const part of parts) {
      if (isEmpty(this.ofType(part))) continue
      const where = `${whole.getText().replace(/\s+/g, ' ')} in ${fileOf(whole)}`
      this.warn(
        `The JSDoc tags of ${part.getText()} do not apply inside ${where}. Put them on a property.`,
      )
    }
    return {}
  }

  private inherited(declaration: ts.Node): Schema {
    if (ts.isShorthandPropertyAssignment(declaration)) {
      const variable = this.reader.variableOf(declaration)
      return variable ? this.ofSymbol(variable) : {}
    }
    if (ts.isFunctionLike(declaration) && !ts.isGetAccessorDeclaration(declaration)) return {}
    return this.ofType(writtenType(declaration))
  }

  private own(declaration: ts.Node): Schema {
    let schema: Schema = {}
    for (const tag of ts.getJSDocTags(declaration)) {
      const name = tag.tagName.text
      const kind = kindOfTag(name)
      const text = (ts.getTextOfJSDocComment(tag.comment) ?? '').replace(/\n[^]*/, '').trim()
      // A bare @format is Prettier's.
      if (!kind || (name === 'format' && !text)) continue
      const ignore = (cause: string): void =>
        this.warn(`"${`@${name} ${text}`.trim()}" in ${fileOf(tag)} is ignored: ${cause}.`)

      const read = readTag(name, text)
      if ('problem' in read) {
        ignore(read.problem)
        continue
      }
      const constraint = { [read.keyword]: read.value }
      const placed = this.place(constraint, kind, this.valueTypeOf(declaration))
      if (!placed)
        ignore(`@${name} is for a value that is ${/^[ao]/.test(kind) ? 'an' : 'a'} ${kind}`)
      else schema = name === 'integer' ? merge(placed, schema) : merge(schema, placed)
    }
    return schema
  }

  /** For a getter of an options store, that is the type of its result. */
  private valueTypeOf(declaration: ts.Node): ts.Type {
    const name = ts.getNameOfDeclaration(declaration as ts.Declaration)
    const type = this.reader.checker.getTypeAtLocation(name ?? declaration)
    return type.getCallSignatures()[0]?.getReturnType() ?? type
  }

  /** Moves a constraint to where it has a meaning: `@format email` on a list is for its items. */
  private place(constraint: Schema, kind: TagKind, type: ts.Type, depth = 0): Schema | undefined {
    const { reader } = this
    const forms = formsOf(reader, [type])
    if (forms.some((form) => mayBe(form, kind))) return constraint
    const collection = forms.find(({ is }) => is === 'array' || is === 'tuple' || is === 'Set')
    if (!collection || !('base' in collection) || depth > 3) return undefined
    for (const member of reader.typeArguments(collection.base)) {
      const placed = this.place(constraint, kind, member, depth + 1)
      if (placed) return { [collection.is === 'Set' ? 'x-js-values' : 'items']: placed }
    }
    return undefined
  }
}

function fileOf(node: ts.Node): string {
  return diskName(node.getSourceFile().fileName)
}

function mayBe(form: Form, kind: TagKind): boolean {
  if (form.is === 'unchecked') return true
  if (form.is === 'literal') return typeof form.value === kind
  if (form.is === 'kind') return form.kind === kind || /^non/.test(form.kind)
  const kinds = { template: 'string', tuple: 'array', fields: 'object' } as Record<string, string>
  return (kinds[form.is] ?? form.is) === kind
}

/** Both sets of constraints. Where they set the same keyword, the later one wins. */
function merge(earlier: Schema, later: Schema): Schema {
  const merged = { ...earlier, ...later }
  for (const keyword of ['items', 'x-js-values']) {
    if (earlier[keyword] && later[keyword])
      merged[keyword] = merge(earlier[keyword] as Schema, later[keyword] as Schema)
  }
  return merged
}

/** The schema with the constraints added. Each bears only on the kind of value that it is for. */
export function constrain(schema: Schema, constraints: Schema): Schema {
  const kinds = [schema['x-js-type']].flat()
  if (constraints.multipleOf === 1 && kinds.includes('number')) {
    const { multipleOf: _, ...others } = constraints
    const whole = kinds.map((kind) => (kind === 'number' ? 'integer' : kind))
    return constrain({ ...schema, 'x-js-type': whole }, others)
  }
  // Beside a tuple's `prefixItems`, `items` would be for the rest only.
  const clashes =
    Object.keys(constraints).some((keyword) => keyword in schema) ||
    ('items' in constraints && 'prefixItems' in schema)
  return clashes ? { allOf: [schema, constraints] } : { ...schema, ...constraints }
}
