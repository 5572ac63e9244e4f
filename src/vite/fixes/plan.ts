// Turns lies into a preview, and into the new text of each file that may be written.
import type { FileDiff, FixPreview, FixTarget } from '../../devtools/fix-protocol.js'
import { groupBy } from '../../explain/group-by.js'
import { hunksOf } from './diff.js'
import { applyEdits, widenType, type Edit } from './edits.js'
import { changeFor, type Change } from './mend.js'
import { NoFix } from './no-fix.js'
import { SCHEMA_FILE, SchemaChanges } from './schema-changes.js'
import { Sources, type Project, type Source } from './sources.js'
import { ownerOf } from './type-names.js'
import { countUses } from './uses.js'
import type { Rewrite } from './write-files.js'

export interface Plan {
  preview: FixPreview
  rewrites: Rewrite[]
}

/** Two lies may ask for the same change, as when two fields lack the same literal of one alias. */
function editsOf(source: Source, changes: Change[]): Edit[] {
  return [...groupBy(changes, ({ node }) => node)].flatMap(([node, [first, ...others]]) => {
    if ('edit' in first!) return [first.edit]
    const values = [first!, ...others].flatMap((change) =>
      'allow' in change ? [change.allow] : [],
    )
    return widenType(source, node, [...new Set(values)])
  })
}

export async function planFixes(project: Project, targets: FixTarget[]): Promise<Plan> {
  const sources = new Sources(project)
  const changes: (Change & { field: string })[] = []
  const schemaFiles = new Map<string, SchemaChanges>()
  const unfixed = new Map<string, FixPreview['unfixed'][number]>()

  function schemaChangesIn(file: string): SchemaChanges {
    if (!schemaFiles.has(file))
      schemaFiles.set(file, new SchemaChanges(sources.realPathOf(file), file))
    return schemaFiles.get(file)!
  }

  const identityOf = ({ field, got, literal }: FixTarget): string =>
    JSON.stringify([field, got, literal])
  for (const target of new Map(targets.map((each) => [identityOf(each), each])).values()) {
    const { field, declaredAt, renameTo } = target
    try {
      if (renameTo !== undefined && targets.length > 1)
        throw new NoFix('A rename is a guess, so it is made only on its own.')
      if (SCHEMA_FILE.test(declaredAt.file)) schemaChangesIn(declaredAt.file).add(target)
      else changes.push({ field, ...(await changeFor(sources, target)) })
    } catch (thrown) {
      if (!(thrown instanceof NoFix)) throw thrown
      unfixed.set(field + thrown.message, { field, reason: thrown.message })
    }
  }

  const ownersOf = (some: Change[]): Change['node'][] => [
    ...new Set(some.flatMap(({ node }) => ownerOf(node) ?? [])),
  ]
  const counts = await countUses(sources, ownersOf(changes))
  const files: FileDiff[] = []
  const rewrites: Rewrite[] = []
  for (const [source, own] of groupBy(changes, (change) => change.source)) {
    const { path, file, text, copyOnly } = source
    const edits = editsOf(source, own)
    const after = applyEdits(text, edits)
    if (!sources.parse(path, after)) throw new Error(`It would break the syntax of ${file}.`)
    const uses = ownersOf(own).map((owner) => counts.get(owner)!)
    const hunks = hunksOf(text, edits)
    files.push({ file, hunks, uses: uses.filter(({ places }) => places > 1), copyOnly })
    if (!copyOnly) rewrites.push({ path, file, before: text, after })
  }
  files.push(
    ...Array.from(schemaFiles.values(), ({ diff }) => diff).filter(({ hunks }) => hunks.length),
  )

  const written = changes.filter(({ source }) => !source.copyOnly)
  const fields = new Set(written.map(({ field }) => field)).size
  return { preview: { fields, files, unfixed: [...unfixed.values()] }, rewrites }
}
