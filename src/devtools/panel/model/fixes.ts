import * as v from 'valibot'
import { computed, ref, shallowRef } from 'vue'
import type { FixPreview, FixRequest, FixTarget } from '../../fix-protocol.js'
import { readStored, writeStored } from '../../stored.js'
import { plural } from '../wording.js'
import { PageGoneError } from './connection.js'
import type { Guard, LiveLog } from './live-log.js'
import type { Shape } from './messages.js'
import { siteOf } from './row.js'

const RELOAD = { everyMs: 100, attempts: 100 }

const text = v.string()

const previewShape: Shape<FixPreview> = v.object({
  id: v.optional(text),
  fields: v.number(),
  files: v.array(
    v.object({
      file: text,
      hunks: v.array(
        v.array(
          v.object({
            kind: v.picklist(['same', 'removed', 'added']),
            text,
            line: v.optional(v.number()),
          }),
        ),
      ),
      uses: v.array(v.object({ name: text, places: v.number(), files: v.number() })),
      copyOnly: v.optional(text),
    }),
  ),
  unfixed: v.array(v.object({ field: text, reason: text })),
})

const appliedShape = v.object({ id: text, site: text, summary: text })

/** A fix that has been written, and can be undone. */
type AppliedFix = v.InferOutput<typeof appliedShape>

/** What a Fix button asks for. */
export interface FixChoice {
  title: string
  targets: FixTarget[]
  /** The page that met the lies. A frame of another site has another dev server. */
  page?: string
}

/** Whether the lie is of a kind that a fix mends. Only the preview knows if its source allows one. */
export function isFixable({ got, literal, renameTo }: FixTarget): boolean {
  return got === 'missing' || got === 'null' || literal !== undefined || renameTo !== undefined
}

/** `Book.shelf`, for `src/types.ts#Book.shelf`. */
export function fieldLabel(field: string): string {
  return field.slice(field.indexOf('#') + 1)
}

function summaryOf({ fields, files }: FixPreview): string {
  const written = files.filter(({ copyOnly }) => !copyOnly)
  const place = written.length === 1 ? written[0]!.file : plural(written.length, 'file')
  return `${plural(fields, 'field')} in ${place}`
}

/**
 * The open preview and the fixes that can be undone. They belong to the panel and not to a button,
 * since a fix takes away the row that had the button, and may make Vite reload the page.
 */
export class Fixes {
  readonly open = shallowRef<FixChoice>()
  /** The oldest first. */
  private readonly applied = shallowRef(
    v.parse(v.fallback(v.array(appliedShape), []), readStored('sessionStorage', 'fixes').applied),
  )
  private readonly isWriting = ref(false)
  readonly undoable = computed(() => (this.isWriting.value ? undefined : this.applied.value.at(-1)))

  constructor(private readonly log: LiveLog) {}

  /** A guard whose page comes from a dev server with the plugin, and so may ask it for fixes. */
  guardFor(page?: string): Guard | undefined {
    return this.log.guards.value.find(
      ({ server, page: own }) =>
        server?.root && server.base.startsWith('/') && siteOf(own) === siteOf(page ?? own),
    )
  }

  async preview({ targets, page }: FixChoice): Promise<FixPreview> {
    return v.parse(previewShape, JSON.parse(await this.ask({ action: 'preview', targets }, page)))
  }

  async apply(id: string, preview: FixPreview, page?: string): Promise<void> {
    const site = siteOf(this.guardFor(page)?.page ?? '')
    // Stored first, since the edit may reload the page before the answer is here.
    await this.write({ action: 'apply', id }, site, [
      ...this.applied.value,
      { id, site, summary: summaryOf(preview) },
    ])
  }

  async undo(fix: AppliedFix): Promise<string> {
    const others = this.applied.value.filter((each) => each !== fix)
    await this.write({ action: 'undo', id: fix.id }, fix.site, others)
    return `Undid the fix of ${fix.summary}.`
  }

  dismiss(): void {
    this.remember([])
  }

  private async write(request: FixRequest, site: string, after: AppliedFix[]): Promise<void> {
    const before = this.applied.value
    this.isWriting.value = true
    this.remember(after)
    try {
      await this.ask(request, site)
    } catch (thrown) {
      // A panel outside the page outlives a reload. The dev server takes a repeat as done.
      await this.afterReload(site, thrown)
        .then(() => this.ask(request, site))
        .catch((cause: unknown) => {
          this.remember(before)
          throw cause
        })
    } finally {
      this.isWriting.value = false
    }
  }

  /** Waits for the next page, if it was the loss of the page that made a request fail. */
  private async afterReload(site: string, thrown: unknown): Promise<void> {
    if (!(thrown instanceof PageGoneError)) throw thrown
    for (let attempt = 0; attempt < RELOAD.attempts; attempt++) {
      await this.log.refresh()
      if (this.guardFor(site)) return
      await new Promise((resolve) => setTimeout(resolve, RELOAD.everyMs))
    }
    throw thrown
  }

  private remember(applied: AppliedFix[]): void {
    this.applied.value = applied
    writeStored('sessionStorage', 'fixes', applied.length ? { applied } : undefined)
  }

  private async ask(request: FixRequest, page?: string): Promise<string> {
    const guard = this.guardFor(page)
    if (!guard)
      throw new Error("The page does not come from a dev server with Storeguard's plugin.")
    return this.log.connection.requestFix(guard.id, request)
  }
}
