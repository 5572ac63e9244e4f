// Works out what a change on the disk can do to the types, so that only that much is read again.
import type { Workspace } from './compiler/workspace.js'
import { mayHaveTypes } from './files.js'

export interface Reach {
  /** The files whose code has changed. Their own types are read again, if only for their lines. */
  edited: string[]
  /** The files whose types may now mean something else. */
  affected: Set<string> | 'all'
}

/** Tells the workspace of files that may have changed, come or gone. */
export function takeChanges(workspace: Workspace, given: string[] | 'all'): Reach {
  const { files, graph } = workspace
  const { hashes, missing } = files.state
  const paths = given === 'all' ? [...hashes.keys()] : given
  const namesBefore = new Map(paths.map((path) => [path, files.nameOf(path)]))
  if (given === 'all') files.forget()
  else for (const path of paths) files.forget(path)
  const hasChanged = (path: string): boolean =>
    hashes.has(path) && hashes.get(path) !== (files.source(path)?.hash ?? '')
  const edited = paths.filter(hasChanged)
  const isInPlace = (path: string): boolean => files.source(path)?.name === namesBefore.get(path)

  // A new file matters only to a tsconfig's list, unless the compiler has looked for it before.
  const hasUnknown = paths.some((path) => !hashes.has(path) || !isInPlace(path))
  // Such as a tsconfig or a package.json.
  const hasOtherKinds = edited.some((path) => !mayHaveTypes(path) && !graph.linksOf(path).length)
  if (given === 'all' || hasUnknown || hasOtherKinds) workspace.forgetConfigs()
  const mayBeFound = (name: string): boolean =>
    given === 'all' || paths.some((path) => isLookedFor(path, name))
  const isFound = [...missing].some((name) => mayBeFound(name) && files.exists(name))
  if (isFound || hasOtherKinds) return { edited, affected: 'all' }

  // Asked before the compiler hears of the edit, so that it answers for the old text.
  const isSeenByOthers = (path: string): boolean =>
    graph.withImporters([path]).size > 1 || graph.globals.includes(path)
  const shared = edited.filter(isSeenByOthers)
  const signatureOf = (path: string): string | undefined =>
    isInPlace(path) ? workspace.signatureOf(path, namesBefore.get(path) ?? path) : undefined
  const before = shared.map(signatureOf)
  const globalsBefore = graph.globals

  for (const path of edited) files.use(path)
  if (!edited.every(isInPlace)) workspace.forgetPrograms()
  workspace.takeEdits(edited)

  const changed = shared.filter(
    (path, at) => before[at] === undefined || before[at] !== signatureOf(path),
  )
  const affected = graph.withImporters(changed)
  const reachesGlobals = [...globalsBefore, ...graph.globals].some((path) => affected.has(path))
  // Where an import now leads elsewhere, or nowhere, its file's links are read again.
  if (!edited.every(isInPlace)) for (const path of affected) graph.forget(path)
  return { edited, affected: reachesGlobals ? 'all' : affected }
}

/** `name` may be the file itself, the name of a component's script, or a folder above it. */
function isLookedFor(path: string, name: string): boolean {
  return name.startsWith(path) || path.startsWith(`${name}/`)
}
