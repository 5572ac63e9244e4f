import { clip } from '../../explain/words.js'
import * as ts from '../compiler/typescript.js'
import { formsOf, type Form } from './forms.js'
import type { TypeReader } from './reader.js'

/** A type under the name that someone gave it. */
export interface Name {
  type: ts.Type
  symbol: ts.Symbol
  args: readonly ts.Type[]
}

/** Helpers of packages such as Nitro, which stand between a reply and the type that the app wrote. */
const RESHAPES = /^(Simplify|Prettify|Serialize|SerializeObject)$/

const MAX_LABEL_LENGTH = 80
const MAX_LABEL_DEPTH = 3
const MAX_LABEL_PROPERTIES = 6

/** Knows what types are called, also where the compiler has forgotten it. */
export class Names {
  /** By their members, since Vue's unwrapping and `| null` both make a new union without a name. */
  private readonly unions = new Map<string, Name>()
  /** The aliases that have been looked at. */
  readonly seenAliases = new Set<ts.Symbol>()
  private readonly aliases = new Map<ts.Type, Name>()

  constructor(private readonly reader: TypeReader) {}

  /** Remembers an alias that the type does not carry, as in `type User = z.infer<typeof user>`. */
  learn(symbol: ts.Symbol, type: ts.Type): void {
    const name = { type, symbol, args: [] }
    if (type.isUnionType()) this.learnUnion(name)
    else if (!this.aliases.has(type)) this.aliases.set(type, name)
  }

  ofObject(type: ts.Type): Name | undefined {
    const carried = this.carriedBy(type)
    const isBest = carried && !carried.args.length && this.reader.isOwn(carried.symbol)
    return isBest ? carried : (this.aliases.get(type) ?? carried)
  }

  /** The named union among `forms`, if there is one, and the forms that it leaves over. */
  ofUnion(types: readonly ts.Type[], forms: Form[]): { name?: Name; others: Form[] } {
    const { reader } = this
    if (forms.length < 2) return { others: forms }
    for (const type of types) {
      const carried = type.isUnionType() ? this.carriedBy(type) : undefined
      if (carried && reader.isOwn(carried.symbol)) this.learnUnion(carried)
    }
    const member = forms.find(({ type }) => reader.is(type, 'EnumLiteral'))
    const whole = member && reader.enumOf(member.type)
    const symbol = whole?.isUnionType() ? whole.getSymbol() : undefined
    if (whole && symbol) this.learnUnion({ type: whole, symbol, args: [] })

    const name = this.unions.get(this.keyOf(forms))
    if (!name) return { others: forms }
    const named = new Set(formsOf(reader, [name.type]).map(({ type }) => type))
    const others = forms.filter(({ type }) => !named.has(type))
    return forms.length - others.length === named.size ? { name, others } : { others: forms }
  }

  show({ symbol, args }: Name, depth = 0): string {
    const { reader } = this
    if (args.length === 1 && RESHAPES.test(symbol.name) && !reader.isOwn(symbol))
      return this.label(args, depth)
    const declaration = symbol.name === 'default' ? reader.declarationOf(symbol) : undefined
    const name = ts.getNameOfDeclaration(declaration as ts.Declaration)?.getText() ?? symbol.name
    // Bundlers of declarations number the names that clash.
    const base = reader.isOwn(symbol) ? name : name.replace(/\$\d+$/, '')
    if (!args.length) return base
    return `${base}<${args.map((arg) => this.label([arg], depth + 1)).join(', ')}>`
  }

  /** What to call a union of types in messages. */
  label(types: readonly ts.Type[], depth = 0): string {
    if (depth > MAX_LABEL_DEPTH) return '…'
    const { reader } = this
    const forms = formsOf(reader, types).filter(({ is }) => is !== 'ref')
    const { name, others } = this.ofUnion(types, forms)
    const isBoolean = ({ type }: Form): boolean => reader.is(type, 'BooleanLiteral')
    const hasBothBooleans = others.filter(isBoolean).length > 1

    const labels = new Set(name ? [this.show(name, depth)] : [])
    for (const form of others) {
      if (reader.isNullish(form.type)) continue
      labels.add(hasBothBooleans && isBoolean(form) ? 'boolean' : this.labelOne(form, depth))
    }
    if (others.some(({ type }) => reader.is(type, 'Null'))) labels.add('null')
    if (others.some(({ type }) => reader.is(type, 'Undefined'))) labels.add('undefined')
    return clip([...labels].join(' | ') || 'never', MAX_LABEL_LENGTH)
  }

  /** The annotation itself where it means the same and reads well, or else `label`. */
  labelAsWritten(written: ts.TypeNode | undefined, types: readonly ts.Type[]): string {
    const { reader } = this
    const label = this.label(types)
    const text = written?.getText() ?? ''
    if (!written || !/^[\w$.<>[\], |&]+$/.test(text) || text === label) return label
    if (ts.isTypePredicateNode(written)) return label
    const meant = reader.checker.getTypeFromTypeNode(written)
    if (meant.isTypeParameter()) return label

    const bare = this.label([meant])
    const asWritten = clip(text, MAX_LABEL_LENGTH)
    if (label === bare) return asWritten
    return label === `${bare} | undefined` ? `${asWritten} | undefined` : label
  }

  /** The compiler's own text would spell out each named type that Vue has unwrapped. */
  private labelOne({ is, type }: Form, depth: number): string {
    const { reader } = this
    if (reader.isArray(type)) {
      const item = this.label(reader.typeArguments(type), depth + 1)
      return / [|&] | => /.test(item.replace(/[{<].*[}>]/, '')) ? `(${item})[]` : `${item}[]`
    }
    const name = reader.is(type, 'Object', 'Intersection') && this.ofObject(type)
    if (name) return this.show(name, depth)
    if (is !== 'object' && is !== 'fields') return reader.textOf(type)
    if (type.isIntersectionType()) {
      const parts = type.getTypes().map((part) => this.label([part], depth + 1))
      return parts.join(' & ')
    }
    const properties = reader.propertiesOf(type)
    if (!properties.length) return reader.textOf(type)

    const shown = properties.slice(0, MAX_LABEL_PROPERTIES)
    reader.fetchTypes(shown)
    const texts = shown.map((property) => {
      const label = this.label([reader.typeOf(property)], depth + 1)
      if (!reader.isOptional(property)) return `${property.name}: ${label}`
      return `${property.name}?: ${label.replace(/ \| undefined$/, '')}`
    })
    if (shown.length < properties.length) texts.push('…')
    return `{ ${texts.join('; ')} }`
  }

  private carriedBy(type: ts.Type): Name | undefined {
    const alias = type.getAliasSymbol()
    if (alias) return { type, symbol: alias, args: type.getAliasTypeArguments() }
    const symbol = type.getSymbol()
    const isNamed = symbol && symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class)
    return isNamed ? { type, symbol, args: this.reader.typeArguments(type) } : undefined
  }

  private learnUnion(name: Name): void {
    const { reader } = this
    const forms = formsOf(reader, [name.type])
    const present = forms.filter(({ type }) => !reader.isNullish(type))
    // Not every `string | number` is the `Id` that one module has declared.
    const isPlain = ({ is, type }: Form): boolean =>
      is === 'kind' || reader.is(type, 'BooleanLiteral')
    if (present.length < 2 || present.every(isPlain)) return

    // `Status` is a better name for its members than `Maybe<Status>` is.
    const key = this.keyOf(forms)
    const known = this.unions.get(key)
    const size = ({ type, args }: Name): number => formsOf(reader, [type]).length + args.length
    if (!known || size(name) < size(known)) this.unions.set(key, name)
  }

  private keyOf(forms: Form[]): string {
    const present = forms.filter(({ type }) => !this.reader.isNullish(type))
    return present
      .map(({ type }) => type.id)
      .sort()
      .join()
  }
}
