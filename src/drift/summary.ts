// Adds up the tallies of all replies. Only here can a field be known never to have come.
import type { Masking } from '../explain/secret-keys.js'
import { maskText } from '../explain/secret-text.js'
import { likelyNewName } from './notes.js'
import { addSource, type Finding, type SourceCount, type TypeDrift } from './report.js'
import type { FieldTally, FindingTally, Tally } from './tally.js'
import { describeField, type Property } from './walk.js'

/** A server may put anything where a literal belongs. More than these are not told apart. */
const MAX_LITERALS = 8

export interface SourceTally {
  label: string
  /** Earlier replies from there are no longer counted. */
  hasForgotten: boolean
  tally: Tally
}

/** One thing as each reply has counted it. */
interface Total<T> {
  parts: T[]
  count: number
  sources: SourceCount[]
}

function totalsOf<T extends { objects: Set<object> }>(
  tallies: SourceTally[],
  pick: (tally: Tally) => Map<string, T>,
): Map<string, Total<T>> {
  const totals = new Map<string, Total<T>>()
  for (const { label, tally } of tallies) {
    for (const [key, part] of pick(tally)) {
      const total = totals.get(key) ?? { parts: [], count: 0, sources: [] }
      totals.set(key, total)
      total.parts.push(part)
      total.count += part.objects.size
      addSource(total.sources, { label, count: part.objects.size })
    }
  }
  return totals
}

/** Lies that differ only in a masked value, or in one of very many, become one. */
function addFinding(findings: Finding[], finding: Finding): void {
  const alike = findings.filter(
    ({ kind, field, rule, got }) =>
      kind === 'lie' && field === finding.field && rule === finding.rule && got === finding.got,
  )
  const isOwn = finding.literal !== undefined && alike.length < MAX_LITERALS
  const rest = isOwn ? undefined : alike.find(({ literal }) => literal === undefined)
  if (!rest) return void findings.push(isOwn ? finding : { ...finding, literal: undefined })
  // One object may have several of them in a list.
  rest.count = Math.min(rest.count + finding.count, rest.of!)
  rest.ignored &&= finding.ignored
  for (const source of finding.sources) addSource(rest.sources, source)
}

/** Notes the optional fields that never came, and pairs any such field with its likely new name. */
function addAbsent(type: TypeDrift, { parts, count, sources }: Total<FieldTally>): void {
  if (parts.some(({ wasPresent }) => wasPresent)) return
  const field = parts[0]!
  let finding = type.findings.find((each) => each.field === field.field.id)
  if (!finding && parts.every(({ isOptional }) => isOptional)) {
    finding = { kind: 'unseen', ...describeField(field), count, of: count, sources }
    type.findings.push(finding)
  }
  const undeclared = type.findings.filter(({ kind }) => kind === 'undeclared')
  const newName = likelyNewName(field, undeclared)
  const stray = undeclared.find(({ name }) => name === newName)
  if (!finding || !stray) return
  finding.instead = { key: stray.name, count: stray.count }
  type.findings.splice(type.findings.indexOf(stray), 1)
}

export interface Summary {
  types: TypeDrift[]
  /** By field. */
  properties: Map<string, Property>
}

export function summarize(given: SourceTally[], masking: Masking): Summary {
  const tallies = given.map((each) => ({ ...each, label: maskText(each.label, masking) }))
  const cutShort = new Set(tallies.flatMap((each) => (each.hasForgotten ? each.label : [])))
  const types = new Map<string, TypeDrift>()
  for (const [id, { parts, count, sources }] of totalsOf(tallies, (tally) => tally.types)) {
    const sampled =
      parts.some(({ isPartial }) => isPartial) || sources.some(({ label }) => cutShort.has(label))
    const declaredAt = parts.find((part) => part.declaredAt)?.declaredAt
    types.set(id, { id, declaredAt, seen: count, sampled, sources, findings: [] })
  }

  const fields = totalsOf(tallies, (tally) => tally.fields)
  const findings = totalsOf<FindingTally>(tallies, (tally) => tally.findings)
  for (const { parts, count, sources } of findings.values()) {
    const { type: id, among, facts } = parts[0]!
    const type = types.get(id)!
    const of = among ? fields.get(among)!.count : type.seen
    const ignored = parts.every((part) => part.facts.ignored) || undefined
    const finding = { ...facts, count, of, sources, ignored }
    if (facts.kind === 'lie') addFinding(type.findings, finding)
    else type.findings.push(finding)
  }
  for (const field of fields.values()) addAbsent(types.get(field.parts[0]!.type)!, field)
  const properties = new Map(Array.from(fields, ([id, { parts }]) => [id, parts[0]!]))
  return { types: [...types.values()], properties }
}
