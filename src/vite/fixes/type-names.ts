// Finds what a type's name refers to: through scopes, namespaces, imports and re-exports.
import { stringOf, type Node } from '../../syntax/nodes.js'
import { ancestorsOf, type Source, type Sources } from './sources.js'

/** A declaration or a type parameter. For `import * as`, the node is the whole program. */
export interface Declared {
  source: Source
  node: Node
}

const DECLARES_TYPE = /^(TS(TypeAlias|Interface|Enum|Module)|Class)Declaration$/

const nameIn = (node: Node): string | undefined => node.name ?? stringOf(node)

/** The named type that a node is part of. */
export function ownerOf(node: Node): Node | undefined {
  return ancestorsOf(node).find(
    ({ type, id }) => id && /^(TSTypeAlias|TSInterface|Class)Declaration$/.test(type),
  )
}

function declarationIn(statements: Node[], name: string): Node | undefined {
  return statements
    .map((statement): Node => statement.declaration ?? statement)
    .find(({ type, id }) => DECLARES_TYPE.test(type) && id?.name === name)
}

/** `seen` ends a circle of re-exports. */
async function exported(
  sources: Sources,
  source: Source | undefined,
  name: string,
  seen: Set<string>,
): Promise<Declared | undefined> {
  if (!source || seen.has(`${source.path}#${name}`)) return undefined
  seen.add(`${source.path}#${name}`)
  const statements: Node[] = source.program.body
  const from = (statement: Node): Promise<Source | undefined> =>
    sources.imported(statement.source.value, source)

  for (const statement of statements) {
    const { type, declaration, specifiers } = statement
    if (type === 'ExportDefaultDeclaration' && name === 'default')
      return declaration.name
        ? inModule(sources, source, declaration.name, seen)
        : { source, node: declaration }
    if (type === 'ExportAllDeclaration' && statement.exported?.name === name)
      return wholeModule(await from(statement))
    if (type !== 'ExportNamedDeclaration') continue
    if (declaration && declarationIn([declaration], name)) return { source, node: declaration }
    const specifier = (specifiers as Node[]).find((each) => nameIn(each.exported) === name)
    if (!specifier) continue
    const local = nameIn(specifier.local)!
    return statement.source
      ? exported(sources, await from(statement), local, seen)
      : inModule(sources, source, local, seen)
  }
  for (const statement of statements) {
    if (statement.type !== 'ExportAllDeclaration' || statement.exported) continue
    const found = await exported(sources, await from(statement), name, seen)
    if (found) return found
  }
  return undefined
}

function wholeModule(source: Source | undefined): Declared | undefined {
  return source && { source, node: source.program }
}

async function inModule(
  sources: Sources,
  source: Source,
  name: string,
  seen: Set<string>,
): Promise<Declared | undefined> {
  const statements: Node[] = source.program.body
  const node = declarationIn(statements, name)
  if (node) return { source, node }
  for (const statement of statements.filter(({ type }) => type === 'ImportDeclaration')) {
    const specifier = (statement.specifiers as Node[]).find(({ local }) => local.name === name)
    if (!specifier) continue
    const other = await sources.imported(statement.source.value, source)
    if (specifier.type === 'ImportNamespaceSpecifier') return wholeModule(other)
    return exported(
      sources,
      other,
      specifier.imported ? nameIn(specifier.imported)! : 'default',
      seen,
    )
  }
  return undefined
}

/** `name` is `Book` or `Api.Book`. Nothing for a global type, and for most types of packages. */
export async function resolveName(
  sources: Sources,
  source: Source,
  name: Node,
): Promise<Declared | undefined> {
  if (name.type === 'TSQualifiedName' || name.type === 'MemberExpression') {
    const outer = await resolveName(sources, source, name.left ?? name.object)
    const member: string = (name.right ?? name.property).name
    if (outer?.node.type === 'Program') return exported(sources, outer.source, member, new Set())
    // `Status.Open` is one value of the enum.
    if (outer?.node.type === 'TSEnumDeclaration') return outer
    if (outer?.node.type !== 'TSModuleDeclaration') return undefined
    const node = declarationIn(outer.node.body.body, member)
    return node && { source: outer.source, node }
  }
  for (const scope of ancestorsOf(name)) {
    const parameters: Node[] = scope.typeParameters?.params ?? []
    const node =
      parameters.find((parameter) => parameter.name.name === name.name) ??
      (Array.isArray(scope.body) ? declarationIn(scope.body, name.name) : undefined)
    if (node) return { source, node }
  }
  return inModule(sources, source, name.name, new Set())
}
