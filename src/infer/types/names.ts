import type ts from 'typescript'
import { clip } from '../../explain/words.js'
import { formsOf, type Form } from './forms.js'
import type { Reader } from './reader.js'

/** A type under the name that someone gave it. */
export interface Name {
  type: ts.Type
  symbol: ts.Symbol
  args: readonly ts.Type[]
}

const MAX_LABEL_LENGTH = 80

/** Knows what types are called, also where the compiler has forgotten it. */
export class Names {
  private readonly ids = new Map<ts.Type, number>()
  /** By their members, since Vue's unwrapping and `| null` both make a new union without a name. */
  private readonly unions = new Map<string, Name>()
  private readonly aliases = new Map<ts.Type, Name>()

  constructor(private readonly reader: Reader) {}

  /** Remembers an alias that the type does not carry, as in `type User = z.infer<typeof user>`. */
  learn(symbol: ts.Symbol, type: ts.Type): void {
    const name = { type, symbol, args: [] }
    if (type.isUnion()) this.learnUnion(name)
    else if (!this.aliases.has(type)) this.aliases.set(type, name)
  }

  ofObject(type: ts.Type): Name | undefined {
    const { reader } = this
    const { symbol, aliasSymbol, aliasTypeArguments = [] } = type
    const carried: Name | undefined = aliasSymbol
      ? { type, symbol: aliasSymbol, args: aliasTypeArguments }
      : symbol?.flags & (reader.compiler.SymbolFlags.Interface | reader.compiler.SymbolFlags.Class)
        ? { type, symbol, args: reader.typeArguments(type) }
        : undefined
    const isBest = carried && !carried.args.length && reader.isOwn(carried.symbol)
    return isBest ? carried : (this.aliases.get(type) ?? carried)
  }

  /** The named union that `forms` make up, and those of them that it leaves over. */
  ofUnion(types: readonly ts.Type[], forms: Form[]): [Name, Form[]] | undefined {
    const { reader } = this
    for (const type of types) {
      if (type.isUnion() && type.aliasSymbol && reader.isOwn(type.aliasSymbol))
        this.learnUnion({ type, symbol: type.aliasSymbol, args: type.aliasTypeArguments ?? [] })
    }
    const member = forms.find(({ type }) => reader.is(type, 'EnumLiteral'))
    const whole = member && reader.checker.getBaseTypeOfLiteralType(member.type)
    if (whole?.isUnion()) this.learnUnion({ type: whole, symbol: whole.symbol, args: [] })

    const name = forms.length > 1 && this.unions.get(this.keyOf(forms))
    if (!name) return undefined
    const own = formsOf(reader, [name.type]).map(({ type }) => type)
    if (!own.every((type) => forms.some((form) => form.type === type))) return undefined
    return [name, forms.filter(({ type }) => !own.includes(type))]
  }

  show({ symbol, args }: Name, depth = 0): string {
    const declared = this.reader.compiler.getNameOfDeclaration(symbol.declarations?.[0])
    const name = symbol.name === 'default' && declared ? declared.getText() : symbol.name
    // Bundlers of declarations number the names that clash.
    const base = this.reader.isOwn(symbol) ? name : name.replace(/\$\d+$/, '')
    if (!args.length) return base
    return `${base}<${args.map((arg) => this.label([arg], depth + 1)).join(', ')}>`
  }

  /** What to call a union of types in messages. */
  label(types: readonly ts.Type[], depth = 0): string {
    return clip(
      [...new Set(this.alternatives(types, depth))].join(' | ') || 'never',
      MAX_LABEL_LENGTH,
    )
  }

  private alternatives(types: readonly ts.Type[], depth: number): string[] {
    if (depth > 3) return ['…']
    const { reader } = this
    const forms = formsOf(reader, types).filter(({ is }) => is !== 'ref')
    const [name, others] = this.ofUnion(types, forms) ?? [undefined, forms]
    const isBoolean = ({ type }: Form): boolean => reader.is(type, 'BooleanLiteral')
    const anyBoolean = others.filter(isBoolean).length > 1
    const last = others.filter(({ type }) => reader.isNullish(type)).reverse()
    return [
      ...(name ? [this.show(name, depth)] : []),
      ...[...others.filter((form) => !last.includes(form)), ...last].map((form) =>
        anyBoolean && isBoolean(form) ? 'boolean' : this.labelOne(form, depth),
      ),
    ]
  }

  private labelOne({ is, type }: Form, depth: number): string {
    const { reader } = this
    if (is === 'array') {
      const item = this.label(reader.typeArguments(type), depth + 1)
      return / [|&] | => /.test(item.replace(/[{<].*[}>]/, '')) ? `(${item})[]` : `${item}[]`
    }
    const name = reader.is(type, 'Object', 'Intersection') && this.ofObject(type)
    return name ? this.show(name, depth) : reader.checker.typeToString(type)
  }

  private learnUnion(name: Name): void {
    const forms = formsOf(this.reader, [name.type])
    const solid = forms.filter(({ type }) => !this.reader.isNullish(type))
    // Not every `string | number` is the `Id` that one module has declared.
    const isPlain = ({ is, type }: Form): boolean =>
      is === 'kind' || this.reader.is(type, 'BooleanLiteral')
    const key = this.keyOf(forms)
    if (solid.length < 2 || solid.every(isPlain)) return
    // `Status` is a better name for its members than `Maybe<Status>` is.
    const known = this.unions.get(key)
    const size = ({ type, args }: Name): number => formsOf(this.reader, [type]).length + args.length
    if (!known || size(name) < size(known)) this.unions.set(key, name)
  }

  private keyOf(forms: Form[]): string {
    const { ids, reader } = this
    return forms
      .filter(({ type }) => !reader.isNullish(type))
      .map(({ type }) => ids.get(type) ?? ids.set(type, ids.size).get(type))
      .sort()
      .join()
  }
}
