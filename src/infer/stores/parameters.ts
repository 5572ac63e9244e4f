import * as ts from '../compiler/typescript.js'
import type { TypeReader } from '../types/reader.js'

/** What an action takes at one position. */
export interface Parameter {
  /** For overloads, the names that any of them has there. */
  name: string
  types: ts.Type[]
  symbol?: ts.Symbol
  written?: ts.TypeNode
}

export interface Parameters {
  fixed: Parameter[]
  rest?: Parameter
}

/** For overloads, each position takes what any of them takes there. */
export function parametersOf(reader: TypeReader, signatures: readonly ts.Signature[]): Parameters {
  const overloads = signatures.map((signature) => readSignature(reader, signature))
  if (overloads[0] && overloads.length === 1) return overloads[0]

  function typesAt({ fixed, rest }: Parameters, index: number): ts.Type[] {
    // An overload that ends earlier may be called with more, as a callback is.
    return fixed[index]?.types ?? (rest ? [...rest.types, reader.undefinedType] : [reader.anyType])
  }
  const length = Math.max(...overloads.map(({ fixed }) => fixed.length))
  return {
    fixed: Array.from({ length }, (_, index) => ({
      name: overloads.map(({ fixed, rest }) => (fixed[index] ?? rest)?.name ?? '').join(),
      types: overloads.flatMap((overload) => typesAt(overload, index)),
    })),
  }
}

function readSignature(reader: TypeReader, signature: ts.Signature): Parameters {
  const symbols = signature.getParameters()
  reader.fetchTypes(symbols)
  const fixed: Parameter[] = []
  for (const [index, symbol] of symbols.entries()) {
    const { name } = symbol
    const type = reader.typeOf(symbol)
    const node = reader.declarationOf(symbol)
    const declaration = node && ts.isParameterDeclaration(node) ? node : undefined
    const written = declaration?.type
    const isRest = signature.hasRestParameter && index === symbols.length - 1

    if (!isRest) {
      // The type of `n?: number` has `undefined` in it already, but not that of `n = 1`.
      const types = declaration?.initializer ? [type, reader.undefinedType] : [type]
      fixed.push({ name, types, symbol, written })
    } else if (reader.isArray(type)) {
      const item = written && ts.isArrayTypeNode(written) ? written.elementType : undefined
      return { fixed, rest: { name, types: [...reader.typeArguments(type)], written: item } }
    } else if (type.isTupleType()) fixed.push(...spreadTuple(reader, type, name))
  }
  return { fixed }
}

/** `...args: [text: string, limit?: number]`, which is what wrappers such as `debounce` take. */
function spreadTuple(reader: TypeReader, tuple: ts.TupleTypeReference, name: string): Parameter[] {
  const { fixedLength, elementFlags, labeledElementDeclarations: labels } = tuple.getTarget()
  const elements = reader.typeArguments(tuple).slice(0, fixedLength)
  return elements.map((element, index) => ({
    name: labels?.[index]?.resolve()?.name.getText() ?? name,
    types:
      elementFlags[index] === ts.ElementFlags.Required
        ? [element]
        : [element, reader.undefinedType],
  }))
}
