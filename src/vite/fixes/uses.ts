// Counts where the app names a type, so that a preview can say how far a change reaches.
import { readFile } from 'node:fs/promises'
import { glob } from 'tinyglobby'
import type { TypeUses } from '../../devtools/fix-protocol.js'
import { walk, type Node } from '../../syntax/nodes.js'
import type { Source, Sources } from './sources.js'
import { resolveName } from './type-names.js'

function typeNameIn(node: Node): Node | undefined {
  if (node.type === 'TSTypeReference') return node.typeName
  if (node.type === 'TSInterfaceHeritage' || node.type === 'TSClassImplements')
    return node.expression
  return node.superClass ?? (node.type === 'NewExpression' ? node.callee : undefined)
}

async function filesThatMention(sources: Sources, names: string[]): Promise<Source[]> {
  const paths = await glob('**/*.{ts,mts,cts,tsx,vue}', {
    cwd: sources.project.root,
    ignore: ['**/node_modules', '**/dist'],
    absolute: true,
    followSymbolicLinks: false,
  })
  const found: Source[] = []
  for (const path of paths) {
    const text = await readFile(path, 'utf8').catch(() => '')
    const source = names.some((name) => text.includes(name)) && sources.tryRead(path)
    if (source) found.push(source)
  }
  return found
}

/**
 * For each declaration, the names that are seen to refer to it. Namesakes do not count, and neither
 * does a global type in another file, so a count is the least that there are.
 */
export async function countUses(sources: Sources, owners: Node[]): Promise<Map<Node, TypeUses>> {
  const counts = new Map(owners.map((node) => [node, { name: node.id.name, places: 0, files: 0 }]))
  const names = owners.map(({ id }): string => id.name)
  for (const source of names.length ? await filesThatMention(sources, names) : []) {
    const nodes = [...walk(source.program)]
    const renamed = nodes.filter(({ imported }) => names.includes(imported?.name))
    const localNames = new Set([...names, ...renamed.map(({ local }) => local.name)])
    const inThisFile = new Set<TypeUses>()
    for (const name of nodes.flatMap((node) => typeNameIn(node) ?? [])) {
      if (!localNames.has((name.right ?? name.property ?? name).name)) continue
      const declared = await resolveName(sources, source, name)
      const uses = declared && counts.get(declared.node)
      if (!uses) continue
      uses.places++
      inThisFile.add(uses)
    }
    for (const uses of inThisFile) uses.files++
  }
  return counts
}
