// Fixes: the edits that make a declared type allow what really came.
//
// The panel names lies. For each, find-field.ts finds the property, mend.ts decides what must change
// or says why nothing can, and edits.ts writes that in the file's own style. plan.ts makes a preview of
// it all, which is kept here until Apply has write-files.ts write it, and after that for Undo.
import { randomUUID } from 'node:crypto'
import { createIdResolver, searchForWorkspaceRoot, type Plugin, type ViteDevServer } from 'vite'
import { FIXES_PATH, type FixPreview, type FixTarget } from '../../devtools/fix-protocol.js'
import { isRecord } from '../../schema/kinds.js'
import { takeEdits } from '../serve/edit-requests.js'
import type { PluginState } from '../state.js'
import { planFixes } from './plan.js'
import type { Project } from './sources.js'
import { writeFiles, type Rewrite } from './write-files.js'

/** Of previews, and of applied fixes. Each holds the text of its files. */
const MAX_KEPT = 50

function isTarget(value: unknown): value is FixTarget {
  if (!isRecord(value) || !isRecord(value.declaredAt)) return false
  const { field, got, literal, renameTo, declaredAt } = value
  return (
    typeof declaredAt.file === 'string' &&
    Number.isInteger(declaredAt.line) &&
    typeof field === 'string' &&
    field.startsWith(`${declaredAt.file}#`) &&
    typeof got === 'string' &&
    ['undefined', 'string', 'number', 'boolean'].includes(typeof literal) &&
    ['undefined', 'string'].includes(typeof renameTo)
  )
}

function keep(fixes: Map<string, Rewrite[]>, id: string, rewrites: Rewrite[]): void {
  fixes.set(id, rewrites)
  if (fixes.size > MAX_KEPT) fixes.delete(fixes.keys().next().value!)
}

class Fixer {
  private readonly previewed = new Map<string, Rewrite[]>()
  private readonly applied = new Map<string, Rewrite[]>()

  constructor(private readonly project: Project) {}

  async answer(request: unknown): Promise<unknown> {
    const { action, targets, id } = isRecord(request) ? request : ({} as Record<string, unknown>)
    if (action === 'preview' && Array.isArray(targets) && targets.every(isTarget))
      return this.preview(targets)
    if ((action !== 'apply' && action !== 'undo') || typeof id !== 'string')
      throw new TypeError('A request must be a "preview" of some fields, an "apply" or an "undo".')
    this.write(action, id)
    return {}
  }

  private async preview(targets: FixTarget[]): Promise<FixPreview> {
    const { preview, rewrites } = await planFixes(this.project, targets)
    if (!rewrites.length) return preview
    const id = randomUUID()
    keep(this.previewed, id, rewrites)
    return { ...preview, id }
  }

  private write(action: 'apply' | 'undo', id: string): void {
    const { previewed, applied } = this
    const [from, to] = action === 'apply' ? [previewed, applied] : [applied, previewed]
    // A panel asks again if the edit has reloaded the page before the answer came.
    if (to.has(id)) return
    const rewrites = from.get(id)
    if (!rewrites) throw new Error('The dev server no longer knows it, as after a restart.')
    if (action === 'apply') writeFiles(rewrites, 'the preview')
    else
      writeFiles(
        rewrites.map((each) => ({ ...each, before: each.after, after: each.before })),
        'the fix',
      )
    from.delete(id)
    keep(to, id, rewrites)
  }
}

function projectOf({ config, environments }: ViteDevServer, root: string): Project {
  // It has the app's aliases and none of its plugins, so asking makes Vite optimize no package.
  const resolve = createIdResolver(config, { extensions: ['.ts', '.tsx', '.d.ts', '.mts', '.cts'] })
  return {
    root,
    workspace: searchForWorkspaceRoot(root),
    resolveImport: (specifier, importer) =>
      resolve(environments.client, specifier, importer).catch(() => undefined),
  }
}

/** While serving, takes the panel's Fix, Apply and Undo. */
export function fixesPlugin(state: PluginState): Plugin {
  return {
    name: 'storeguard:fixes',
    configureServer(server) {
      if (!state.isServing) return
      let fixer: Fixer | undefined
      takeEdits(server, state.config.base + FIXES_PATH, (request) => {
        fixer ??= new Fixer(projectOf(server, state.root))
        return fixer.answer(request)
      })
    },
  }
}
