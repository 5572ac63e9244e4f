// Puts what the page has counted into the words and the order of the Drift tab and its Markdown.
import * as v from 'valibot'
import { typeName, type DriftReport, type Finding, type TypeDrift } from '../../../drift/report.js'
import type { FixTarget } from '../../fix-protocol.js'
import { plural, showNumber } from '../wording.js'
import { isFixable } from './fixes.js'
import type { Guard } from './live-log.js'
import type { Shape } from './messages.js'

const text = v.string()
const amount = v.pipe(v.number(), v.finite(), v.minValue(0))
const declaredAt = v.optional(v.object({ file: text, line: amount, column: amount }))
const sources = v.array(v.object({ label: text, count: amount }))

const findingShape: Shape<Finding> = v.object({
  // A later version may add a note, which is then shown by its name.
  kind: text as Shape<Finding['kind']>,
  name: text,
  field: v.optional(text),
  declaredAt,
  declared: v.optional(text),
  rule: v.optional(text),
  got: v.optional(text as Shape<Finding['got']>),
  literal: v.optional(v.union([text, v.number(), v.boolean()])),
  example: v.optional(text),
  expected: v.optional(text),
  instead: v.optional(v.object({ key: text, count: amount })),
  count: amount,
  of: v.optional(amount),
  sources,
  ignored: v.optional(v.boolean()),
})

export const driftShape: Shape<DriftReport> = v.object({
  types: v.array(
    v.object({
      id: text,
      declaredAt,
      seen: amount,
      sampled: v.boolean(),
      sources,
      findings: v.array(findingShape),
    }),
  ),
  replies: amount,
  forgotten: amount,
})

/** A finding that has a line of its own. */
export interface DriftLine extends Finding {
  key: string
  /** What came, in words, and whether those are a value or code. */
  came: string
  /** Such as `41 of 312`, or `3 times` where only the log knows of it. */
  frequency: string
  /** What more there is to say: the likely new name, or the rule that the type does not show. */
  remark?: string
  /** For a lie: what the preview of a fix is asked for. */
  target?: FixTarget
  rename?: FixTarget
}

export interface DriftGroup extends TypeDrift {
  key: string
  name: string
  /** Absent for an imported log. */
  guard?: Guard
  lines: DriftLine[]
  /** The notes that are common and mostly harmless. Each kind shares one line. */
  unseen: Finding[]
  undeclared: Finding[]
  /** How many of its lies no rule ignores. */
  lies: number
}

export function isOpenLie({ kind, ignored }: Finding): boolean {
  return kind === 'lie' && !ignored
}

function showCame({ kind, got, example = 'another value' }: Finding): string {
  if (kind === 'lie') return got === 'missing' || got === 'null' ? got : example
  if (kind === 'unseen') return 'never seen'
  if (kind === 'outside-enum') return `${example}, not in the enum`
  if (kind === 'unsafe-integer') return `${example}, past 2^53`
  return kind === 'invalid-date' ? 'Invalid Date' : kind
}

function remarkOn(finding: Finding, type: string): string | undefined {
  const { kind, instead, expected, declared, name } = finding
  if (instead)
    return `${showNumber(instead.count)} had ${JSON.stringify(instead.key)}, which ${type} lacks`
  if (kind === 'unsafe-integer') return 'A number this large may have lost its last digits'
  if (expected && declared) return `Expected ${expected}`
  return declared && name.endsWith(']') ? `In ${name}` : undefined
}

export function showFrequency({ count, of }: Pick<Finding, 'count' | 'of'>): string {
  return of === undefined ? plural(count, 'time') : `${showNumber(count)} of ${showNumber(of)}`
}

function toLine(finding: Finding, type: string): DriftLine {
  const { kind, field, declaredAt, rule, got, literal, instead } = finding
  const place = field && declaredAt && { field, declaredAt }
  // An empty string is a lie of its own, but only a list of literals can take it as one more.
  const listed = literal === '' && rule !== 'enum' && rule !== 'const' ? undefined : literal
  return {
    ...finding,
    key: JSON.stringify([kind, field, rule, got, literal]),
    came: showCame(finding),
    frequency: showFrequency(kind === 'unseen' ? { ...finding, count: 0 } : finding),
    remark: remarkOn(finding, type),
    target: place && kind === 'lie' && got ? { ...place, got, literal: listed } : undefined,
    rename: place && instead ? { ...place, got: 'missing', renameTo: instead.key } : undefined,
  }
}

/** Lies first, and each kind in the order of the source, so that no line moves as the counts grow. */
function compareLines(a: DriftLine, b: DriftLine): number {
  const rank = (line: DriftLine): number => (isOpenLie(line) ? 0 : line.ignored ? 2 : 1)
  const lineOf = ({ declaredAt }: DriftLine): number => declaredAt?.line ?? Number.MAX_VALUE
  return rank(a) - rank(b) || lineOf(a) - lineOf(b) || a.key.localeCompare(b.key)
}

export function toGroup(type: TypeDrift, guard?: Guard): DriftGroup {
  const name = typeName(type.id)
  const unseen = type.findings.filter(({ kind, instead }) => kind === 'unseen' && !instead)
  const undeclared = type.findings.filter(({ kind }) => kind === 'undeclared')
  const lines = type.findings
    .filter((finding) => !unseen.includes(finding) && !undeclared.includes(finding))
    .map((finding) => toLine(finding, name))
    .sort(compareLines)
  return {
    ...type,
    key: `${guard?.id} ${type.id}`,
    name,
    guard,
    declaredAt: type.declaredAt ?? type.findings.find((each) => each.declaredAt)?.declaredAt,
    lines,
    unseen,
    undeclared,
    lies: lines.filter(isOpenLie).length,
  }
}

export function compareGroups(a: DriftGroup, b: DriftGroup): number {
  const rank = ({ lies, lines }: DriftGroup): number => (lies ? 0 : lines.length ? 1 : 2)
  return rank(a) - rank(b) || a.name.localeCompare(b.name) || a.id.localeCompare(b.id)
}

/** `seen 312 times, from 3 sources`. Nothing for a type that only the log knows. */
export function showSeen({ seen, sources }: TypeDrift): string {
  if (!seen) return ''
  const from = sources.length === 1 ? sources[0]!.label : plural(sources.length, 'source')
  return `seen ${seen === 1 ? 'once' : plural(seen, 'time')}, from ${from}`
}

/** What a fix would make of the declaration, in short: `?`, `| null`, `| "lost"`. */
export function showWidening({ target, declared, name }: DriftLine): string | undefined {
  if (!target || !isFixable(target)) return undefined
  if (target.got === 'missing') return declared && !name.endsWith(']') ? `${name}?` : '| undefined'
  return `| ${JSON.stringify(target.literal ?? null)}`
}

/** For Fix all. A field that seems to have been renamed is not made optional unasked. */
export function targetsOf(groups: DriftGroup[]): FixTarget[] {
  return groups
    .flatMap(({ lines }) => lines)
    .flatMap((line) => (isOpenLie(line) && !line.rename && line.target) || [])
}
