import type ts from 'typescript'
import { KEYWORDS, wrongShape } from '../../schema/keywords.js'
import { diskName } from '../project/sources.js'
import type { Schema } from './documents.js'
import type { Reader } from './reader.js'

const TAGS = [
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'],
  ...['minLength', 'maxLength', 'pattern', 'format'],
  ...['minItems', 'maxItems', 'uniqueItems', 'minProperties', 'maxProperties'],
]

/** Reads the constraints in JSDoc tags. They follow the code as written, since types forget aliases. */
export class Tags {
  private readonly cache = new Map<ts.Node, Schema>()

  constructor(
    private readonly reader: Reader,
    private readonly warn: (message: string) => void,
  ) {}

  /** Those of a property, parameter or variable: its own, and those of the aliases in its type. */
  ofSymbol(symbol: ts.Symbol): Schema {
    const [declaration, ...others] = symbol.declarations ?? []
    // Where declarations were merged, as for a union's property, a tag may hold for only one.
    const applies = declaration && !others.length && this.reader.keepsMeaning(symbol)
    return applies ? this.of(declaration) : {}
  }

  of(declaration: ts.Node): Schema {
    if (!this.cache.has(declaration)) {
      // An alias may refer to itself.
      this.cache.set(declaration, {})
      this.cache.set(declaration, { ...this.inherited(declaration), ...this.own(declaration) })
    }
    return this.cache.get(declaration)!
  }

  ofType(node: ts.TypeNode | undefined): Schema {
    const { compiler } = this.reader
    const inside = (keyword: string, inner?: ts.TypeNode): Schema => {
      const schema = this.ofType(inner)
      return Object.keys(schema).length ? { [keyword]: schema } : {}
    }
    if (!node) return {}
    if (compiler.isParenthesizedTypeNode(node)) return this.ofType(node.type)
    if (compiler.isTypeOperatorNode(node))
      return node.operator === compiler.SyntaxKind.ReadonlyKeyword ? this.ofType(node.type) : {}
    if (compiler.isArrayTypeNode(node)) return inside('items', node.elementType)
    if (compiler.isUnionTypeNode(node)) {
      const solid = node.types.filter((each) => !/^(null|undefined)$/.test(each.getText()))
      return solid.length === 1 ? this.ofType(solid[0]) : {}
    }
    if (!compiler.isTypeReferenceNode(node)) return {}
    const symbol = this.reader.symbolAt(node.typeName)
    const [first, second] = node.typeArguments ?? []
    if (this.reader.isOwn(symbol)) {
      const alias = symbol!.declarations!.find(compiler.isTypeAliasDeclaration)
      return alias ? this.of(alias) : {}
    }
    const name = symbol?.name.replace(/^Readonly/, '')
    if (name === 'Array') return inside('items', first)
    if (name === 'Set' || name === 'Map') return inside('x-js-values', second ?? first)
    if (name === 'Promise') return inside('x-js-resolves', first)
    if (name === 'Ref' || name === 'ShallowRef' || name === 'ComputedRef') return this.ofType(first)
    const isDictionary = name === 'Record' && first?.kind === compiler.SyntaxKind.StringKeyword
    return isDictionary ? inside('additionalProperties', second) : {}
  }

  private inherited(declaration: ts.Node): Schema {
    const { compiler, checker } = this.reader
    if (compiler.isShorthandPropertyAssignment(declaration)) {
      const variable = checker.getShorthandAssignmentValueSymbol(declaration)
      return variable ? this.ofSymbol(variable) : {}
    }
    if (compiler.isFunctionLike(declaration) && !compiler.isGetAccessor(declaration)) return {}
    return this.ofType(writtenType(this.reader, declaration))
  }

  private own(declaration: ts.Node): Schema {
    const { compiler } = this.reader
    const schema: Schema = {}
    for (const tag of compiler.getJSDocTags(declaration)) {
      const name = tag.tagName.text
      const text = (compiler.getTextOfJSDocComment(tag.comment) ?? '').split('\n')[0]!.trim()
      if (name === 'integer') schema.multipleOf ??= 1
      // A bare @format is Prettier's.
      if (!TAGS.includes(name) || (name === 'format' && !text)) continue
      const value = valueOf(name, text)
      const shape = value === '' ? KEYWORDS.get(name)!.shape : wrongShape(name, value)
      const isNumber = typeof value === 'number'
      if (!shape && (!isNumber || Number.isFinite(value))) schema[name] = value
      else {
        const wanted = (shape ?? 'a finite number').replace(/ (or a boolean|in a string)$/, '')
        const file = diskName(tag.getSourceFile().fileName)
        this.warn(`"@${name} ${text}" in ${file} is ignored: @${name} takes ${wanted}.`)
      }
    }
    return schema
  }
}

function valueOf(tag: string, text: string): unknown {
  if (tag === 'pattern') return text
  const [word = ''] = text.split(/\s/)
  if (tag === 'uniqueItems') return word !== 'false'
  return tag === 'format' || !word ? word : Number(word)
}

/** The type as it stands in a declaration: after the colon, in `[] as Item[]` or in `ref<Item[]>()`. */
export function writtenType(reader: Reader, declaration: ts.Node): ts.TypeNode | undefined {
  const { compiler } = reader
  const { type, initializer } = declaration as { type?: ts.TypeNode; initializer?: ts.Expression }
  if (type || !initializer) return type
  if (compiler.isAsExpression(initializer)) return initializer.type
  const makesRef =
    compiler.isCallExpression(initializer) &&
    /^(ref|shallowRef|computed|reactive)$/.test(initializer.expression.getText())
  return makesRef ? initializer.typeArguments?.[0] : undefined
}

/** The schema with the constraints added. Each bears only on the kind of value that it is for. */
export function constrain(schema: Schema, constraints: Schema): Schema {
  const kinds = [schema['x-js-type']].flat()
  if (constraints.multipleOf === 1 && kinds.includes('number')) {
    const { multipleOf: _, ...others } = constraints
    const whole = kinds.map((kind) => (kind === 'number' ? 'integer' : kind))
    return constrain({ ...schema, 'x-js-type': whole }, others)
  }
  const clashes = Object.keys(constraints).some((keyword) => keyword in schema)
  return clashes ? { allOf: [schema, constraints] } : { ...schema, ...constraints }
}
