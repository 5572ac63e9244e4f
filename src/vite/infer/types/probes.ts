import type ts from 'typescript'
import type { Kind } from '../../../schema/kinds.js'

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

/** A file added to each program, so that the compiler can be asked which kinds of value fit a type. */
export const PROBES = {
  file: '/storeguard-probes.ts',
  text: `export type Probes = [${Object.values(SAMPLES).join(', ')}]
import.meta['url'] = ''`,
}

/** A place where a property is assigned to. Asked about it, the checker gives a setter's type. */
export function assignedName(program: ts.Program): ts.Node {
  const { expression } = program.getSourceFile(PROBES.file)!.statements[1] as ts.ExpressionStatement
  return ((expression as ts.BinaryExpression).left as ts.ElementAccessExpression).argumentExpression
}

/** Gives the kinds beside plain objects that fit an object type, as a string fits `{ length: number }`. */
export function createProbe(program: ts.Program): (type: ts.Type) => Kind[] {
  const checker = program.getTypeChecker()
  const alias = program.getSourceFile(PROBES.file)!.statements[0] as ts.TypeAliasDeclaration
  const samples = checker.getTypeArguments(
    checker.getTypeFromTypeNode(alias.type) as ts.TypeReference,
  )
  const kinds = Object.keys(SAMPLES) as Kind[]
  return (type) => kinds.filter((_, index) => checker.isTypeAssignableTo(samples[index]!, type))
}
