import ts from 'typescript'
import { expect, test } from 'vitest'
import { at, entries } from '../../build/entries.js'
import { INNER_NAMES } from '../../build/inner-names.js'

const PUBLIC = [entries.index, entries.pinia, entries.testing, entries.ports, entries.spec]
/** What crosses to the panel, or to generated code. */
const SHARED = ['devtools/protocol', 'schema/to-json-schema', 'schema/node', 'pinia/inferred']

const { options } = ts.getParsedCommandLineOfConfigFile(at('tsconfig.json'), {}, ts.sys)
const roots = [...PUBLIC, entries.bridge, 'src/schema/precompiled/catalog.ts', 'src/flags.d.ts']
const program = ts.createProgram(roots.map(at), options)
const checker = program.getTypeChecker()
const isOwn = (node) => node.getSourceFile().fileName.startsWith(at('src/'))
const inner = new Set(INNER_NAMES)

/** The properties of our own that can be reached from a type. */
function propertiesOf(type, seen) {
  if (seen.has(type) || seen.add(type).size > 20_000) return []
  const own = type.getProperties().filter(({ declarations }) => declarations?.some(isOwn))
  const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()].filter(
    ({ declaration }) => declaration && isOwn(declaration),
  )
  const next = [
    ...[...own, ...signatures.flatMap(({ parameters }) => parameters)].map(checker.getTypeOfSymbol),
    ...signatures.map((signature) => signature.getReturnType()),
    ...(type.types ?? []),
    ...(type.typeArguments ?? []),
    ...(type.aliasTypeArguments ?? []),
  ]
  return [...own.map(({ name }) => name), ...next.flatMap((each) => propertiesOf(each, seen))]
}

function exportedProperties(path, typesOnly) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(at(path)))
  return checker.getExportsOfModule(module).flatMap((exported) => {
    const symbol =
      exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
    const types = [checker.getDeclaredTypeOfSymbol(symbol)]
    if (!typesOnly) types.push(checker.getTypeOfSymbol(symbol))
    return types.flatMap((type) => propertiesOf(type, new Set()))
  })
}

test('no shortened name is part of the API, or of what other code reads', () => {
  const outer = new Set([
    ...PUBLIC.flatMap((path) => exportedProperties(path, false)),
    ...SHARED.flatMap((name) => exportedProperties(`src/${name}.ts`, true)),
  ])
  expect([...outer]).toEqual(expect.arrayContaining(['fold', 'complete', 'firstSeen', 'verify']))
  expect(INNER_NAMES.filter((name) => outer.has(name))).toEqual([])
})

test("no shortened name is read from another library's object, or from an untyped one", () => {
  const uses = []
  function visit(node) {
    const isBinding = ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)
    const name =
      (isBinding || ts.isPropertyAccessExpression(node)) && (node.propertyName ?? node.name).text
    if (inner.has(name)) {
      const holder = checker.getTypeAtLocation(isBinding ? node.parent : node.expression)
      const declarations = (holder.types ?? [holder]).flatMap(
        (type) => type.getProperty(name)?.declarations ?? [],
      )
      const isFlag = node.expression?.text === '__USES__'
      uses.push({ name, isInner: isFlag || (declarations.length > 0 && declarations.every(isOwn)) })
    }
    ts.forEachChild(node, visit)
  }
  program.getSourceFiles().filter(isOwn).forEach(visit)
  expect(uses.filter(({ isInner }) => !isInner)).toEqual([])
  // A name that nothing reads any more only takes a short name's place.
  expect(INNER_NAMES.filter((name) => !uses.some((use) => use.name === name))).toEqual([])
})
