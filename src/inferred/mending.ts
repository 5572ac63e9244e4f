import { shapeOf, type RawIssue } from '../explain/raw-issues.js'
import type { ViolationDraft } from '../report/draft.js'
import type { Log, LoggedViolation } from '../report/log.js'
import { BoundedMap } from '../schema/bounded-map.js'

/** Each keeps its bad value alive. Older rows are never marked. */
const MAX_REMEMBERED = 200

/** Marks the rows whose values an edit to a type has made fit. */
export class Mending {
  private readonly drafts = new BoundedMap<LoggedViolation, ViolationDraft>(MAX_REMEMBERED)
  private candidates?: [LoggedViolation, ViolationDraft][]

  constructor(private readonly log: Log) {}

  remember(entry: LoggedViolation, draft: ViolationDraft): void {
    if (draft.findIssues) this.drafts.set(entry, draft)
  }

  /** A value that fits the old type too has been repaired by the app. Its row is as true as it was. */
  beforeChange(): void {
    this.candidates ??= [...this.drafts].filter(
      ([{ violation }, draft]) => this.log.has(violation.id) && !violation.mended && holds(draft),
    )
  }

  /** @param hasLostTypes If so, a value may pass only because its type cannot be read. */
  afterChange({ hasLostTypes }: { hasLostTypes: boolean }): void {
    for (const [entry, draft] of hasLostTypes ? [] : (this.candidates ?? [])) {
      if (holds(draft)) continue
      entry.violation.mended = true
      entry.revision = ++this.log.revision
    }
    this.candidates = undefined
  }
}

function holds({ rawIssues, findIssues }: ViolationDraft): boolean {
  const issues: RawIssue[] | undefined = findIssues?.()
  const shapes = new Set(issues?.map(shapeOf))
  return !issues || rawIssues.some((issue) => shapes.has(shapeOf(issue)))
}
