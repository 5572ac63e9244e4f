import type ts from 'typescript'
import type { Kind } from '../../schema/kinds.js'
import type { Compiler } from '../project/compiler.js'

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
export function createProbe(compiler: Compiler, program: ts.Program): (type: ts.Type) => Kind[] {
  const checker = program.getTypeChecker()
  const alias = program.getSourceFile(PROBES.file)!.statements[0] as ts.TypeAliasDeclaration
  const samples = checker.getTypeArguments(
    checker.getTypeFromTypeNode(alias.type) as ts.TypeReference,
  )
  const kinds = Object.keys(SAMPLES) as Kind[]
  const apparent = samples.map((sample) => checker.getApparentType(sample))
  // Most types require a property that no sample has, which is quicker to see.
  const rulesOutAll = ({ flags, name }: ts.Symbol): boolean =>
    !(flags & compiler.SymbolFlags.Optional) &&
    !name.startsWith('__') &&
    !apparent.some((sample) => checker.getPropertyOfType(sample, name))
  return (type) =>
    type.flags & compiler.TypeFlags.Object && type.getProperties().some(rulesOutAll)
      ? []
      : kinds.filter((_, index) => checker.isTypeAssignableTo(samples[index]!, type))
}
