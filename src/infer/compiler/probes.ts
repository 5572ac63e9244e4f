import type { Kind } from '../../schema/kinds.js'
import type * as ts from './typescript.js'

const SAMPLES = {
  string: 'string',
  number: 'number',
  boolean: 'boolean',
  bigint: 'bigint',
  symbol: 'symbol',
  array: 'never[]',
  function: '() => void',
  Promise: 'Promise<never>',
} satisfies Partial<Record<Kind, string>>

/** A file that is added to each program, because some questions to the compiler need code to point at. */
export const PROBES_TEXT = `export type Samples = [${Object.values(SAMPLES).join(', ')}]
import.meta['url'] = ''`

export interface Probes {
  /** A type for each kind of value that is no plain object. */
  samples: { kind: Kind; type: ts.Type }[]
  /** The name of a property that is assigned to. Asked about it, the checker gives a setter's type. */
  assignedName: ts.Node
}

export function readProbes(checker: ts.Checker, file: ts.SourceFile): Probes {
  const alias = file.statements[0] as ts.TypeAliasDeclaration
  const statement = file.statements[1] as ts.ExpressionStatement
  const tuple = checker.getTypeFromTypeNode(alias.type) as ts.TupleTypeReference
  const kinds = Object.keys(SAMPLES) as Kind[]
  const target = (statement.expression as ts.BinaryExpression).left as ts.ElementAccessExpression
  return {
    samples: checker
      .getTypeArguments(tuple)
      .map((type, index) => ({ type, kind: kinds[index] as Kind })),
    assignedName: target.argumentExpression,
  }
}
