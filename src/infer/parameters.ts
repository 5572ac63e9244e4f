import type ts from 'typescript'
import type { Reader } from './types/reader.js'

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
export function parametersOf(reader: Reader, signatures: readonly ts.Signature[]): Parameters {
  const overloads = signatures.map((signature) => readSignature(reader, signature))
  if (overloads.length === 1) return overloads[0]!
  const length = Math.max(...overloads.map(({ fixed }) => fixed.length))
  const { checker } = reader
  const typesAt = ({ fixed, rest }: Parameters, index: number): ts.Type[] =>
    fixed[index]?.types ??
    // An overload that ends earlier may be called with more, as a callback is.
    (rest ? [...rest.types, checker.getUndefinedType()] : [checker.getAnyType()])
  return {
    fixed: Array.from({ length }, (_, index) => ({
      name: overloads.map(({ fixed, rest }) => (fixed[index] ?? rest)?.name ?? '').join(),
      types: overloads.flatMap((overload) => typesAt(overload, index)),
    })),
  }
}

function readSignature(reader: Reader, signature: ts.Signature): Parameters {
  const { checker, compiler } = reader
  const fixed: Parameter[] = []
  for (const [index, symbol] of signature.parameters.entries()) {
    const type = checker.getTypeOfSymbol(symbol)
    const node = symbol.valueDeclaration
    const declaration = node && compiler.isParameter(node) ? node : undefined
    const { name } = symbol
    const written = declaration?.type
    const isLast = index === signature.parameters.length - 1
    if (!(isLast && reader.hasRest(signature))) {
      const mayLack = declaration?.initializer || index >= reader.leastArguments(signature)
      fixed.push({
        name,
        types: mayLack ? [type, checker.getUndefinedType()] : [type],
        symbol,
        written,
      })
    } else if (checker.isArrayType(type)) {
      const item = written && compiler.isArrayTypeNode(written) ? written.elementType : undefined
      return { fixed, rest: { name, types: [...reader.typeArguments(type)], written: item } }
    } else if (checker.isTupleType(type)) {
      const {
        fixedLength,
        minLength,
        labeledElementDeclarations: labels,
      } = (type as ts.TupleTypeReference).target
      for (const [position, element] of reader.typeArguments(type).slice(0, fixedLength).entries())
        fixed.push({
          name: labels?.[position]?.name.getText() ?? name,
          types: position < minLength ? [element] : [element, checker.getUndefinedType()],
        })
    }
  }
  return { fixed }
}
