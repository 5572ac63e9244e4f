// Tells which lies a draft holds (see explain/fields.ts), and which of them the log has already.
import {
  fieldOf,
  gotOf,
  lieKey,
  variantOf,
  withEnumKeys,
  type Got,
  type Literal,
} from '../explain/fields.js'
import type { RawIssue } from '../explain/raw-issues.js'
import { clip } from '../explain/words.js'
import { BoundedMap } from '../schema/bounded-map.js'
import type { SchemaNode, SourceLocation } from '../schema/node.js'
import type { ViolationDraft } from './draft.js'
import type { Log } from './log.js'

/** Past so many unlisted literals or surplus keys in one place, they are data, and all one lie. */
const MAX_VARIANTS = 5
const MAX_REMEMBERED = 5000
const MAX_KEYS_IN_FINGERPRINT = 50
const MAX_FINGERPRINT_LENGTH = 4000

/** The lie that an issue tells. It holds on to none of the app's objects. */
export interface Lie {
  key: string
  got?: Got
  /** Where the name of its field is written. */
  declaredAt?: SourceLocation
  /** The literal or the surplus key that makes it a lie of its own. It is not masked. */
  variant?: Literal
  /** The indexes into the issue's path at which the key is data, and no declared property. */
  mapLevels: number[]
}

export class Lies {
  /** By the key of a lie: the id of the violation that first reported it. */
  private readonly firstReports = new BoundedMap<string, string>(MAX_REMEMBERED)
  /** By place: the variants that are told apart there. */
  private readonly variants = new BoundedMap<string, Set<Literal>>(MAX_REMEMBERED)
  private logGeneration = 0

  constructor(private readonly log: Log) {}

  /**
   * Equal for the same lies at the same places of one subject, in whichever rows of a list or map.
   * Every repeat needs it, so it does without looking for fields.
   */
  fingerprintOf(draft: ViolationDraft, subject: string): string {
    const { kind, rawIssues } = draft
    const keys = rawIssues.map((rawIssue) => this.placeKey(rawIssue, draft, subject))
    if (keys.length === 1)
      return clip(`${keys[0]}\0${kind}${detailOf(draft)}`, MAX_FINGERPRINT_LENGTH)
    const distinct = [...new Set(keys)].slice(0, MAX_KEYS_IN_FINGERPRINT).sort()
    return clip(`${distinct.join('\0')}\0${kind}${detailOf(draft)}`, MAX_FINGERPRINT_LENGTH)
  }

  /**
   * The lie of each issue.
   * @param line Where a lie without a field is told. From another line, it is another fault.
   */
  identify(
    draft: ViolationDraft,
    { subject, node, line }: { subject: string; node?: SchemaNode; line: string },
  ): Map<RawIssue, Lie> {
    // Following a path through the type is costly, and the rows of a list all give the same.
    const known = new Map<unknown, Map<string, Lie>>()
    const lies = new Map<RawIssue, Lie>()
    for (const rawIssue of draft.rawIssues) {
      const { parentSchema } = rawIssue.error
      const byPlace = known.get(parentSchema) ?? new Map<string, Lie>()
      known.set(parentSchema, byPlace)
      const place = this.placeKey(rawIssue, draft, subject)
      let lie = byPlace.get(place)
      if (!lie) {
        const field = fieldOf(node, rawIssue)
        const variant = this.distinctVariantOf(rawIssue, subject)
        const general = withEnumKeys(node, rawIssue)
        const scope = [scopeOf(rawIssue, draft, subject), draft.kind, detailOf(draft), line].join(
          '\0',
        )
        lie = {
          key: lieKey(general, field, scope, { withVariant: variant !== undefined }),
          got: gotOf(rawIssue),
          declaredAt: field?.declaredAt,
          variant,
          mapLevels: general.route?.mapLevels ?? [],
        }
        byPlace.set(place, lie)
      }
      lies.set(rawIssue, lie)
    }
    return lies
  }

  /** The id of the violation that first reported the lie, unless that is mended or has left the log. */
  firstReportOf({ key }: Lie): string | undefined {
    const id = this.firstReports.get(key)
    const violation = id === undefined ? undefined : this.log.get(id)?.violation
    return violation && !violation.mended ? id : undefined
  }

  remember(lies: Iterable<Lie>, violationId: string): void {
    for (const lie of lies)
      if (!this.firstReportOf(lie)) this.firstReports.set(lie.key, violationId)
  }

  private placeKey(rawIssue: RawIssue, draft: ViolationDraft, subject: string): string {
    const options = { withVariant: this.distinctVariantOf(rawIssue, subject) !== undefined }
    return lieKey(rawIssue, undefined, scopeOf(rawIssue, draft, subject), options)
  }

  /** The issue's variant, unless its place has had too many others. */
  private distinctVariantOf(rawIssue: RawIssue, subject: string): Literal | undefined {
    const variant = variantOf(rawIssue)
    if (variant === undefined || variant === '') return variant
    if (this.logGeneration !== this.log.generation) this.variants.clear()
    this.logGeneration = this.log.generation
    const place = lieKey(rawIssue, undefined, subject, { withVariant: false })
    const seen = this.variants.get(place) ?? new Set()
    if (seen.size < MAX_VARIANTS) this.variants.set(place, seen.add(variant))
    return seen.has(variant) ? variant : undefined
  }
}

/** A lie's key leaves indexes out, but argument 1 and argument 2 are different places. */
function scopeOf({ path }: RawIssue, { kind }: ViolationDraft, subject: string): string {
  return kind === 'argument' ? `${subject}\0${path[0]}` : subject
}

/** What sets two drafts apart although their issues are alike. */
function detailOf(draft: ViolationDraft): string {
  const {
    kind,
    action = '',
    file = '',
    passedBy = '',
    rawIssues: [first],
  } = draft
  return kind === 'schema' || kind === 'port'
    ? `\0${first?.error.message}`
    : `\0${action}\0${file}\0${passedBy}`
}
