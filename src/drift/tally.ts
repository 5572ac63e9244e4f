// Counts one reply against the types as they are now. Lies are the validator's own issues, so Drift and
// the log cannot disagree about them.
import { fieldOf, gotOf, kindOfValue, lieKey, literalOf } from '../explain/fields.js'
import { explain } from '../explain/issues.js'
import { declaresKey } from '../explain/member-nodes.js'
import { findRawIssues, rowShapeOf, type RawIssue } from '../explain/raw-issues.js'
import { createRedactor, followPath, type Redactor } from '../explain/redactor.js'
import { showValue } from '../explain/words.js'
import { locator } from '../report/locate.js'
import type { Reporter } from '../report/reporter.js'
import type { Field, Key, SchemaNode } from '../schema/node.js'
import { SchemaError } from '../schema/schema-error.js'
import { read } from '../validate/runtime.js'
import type { Check } from './checked.js'
import {
  noteOnValue,
  RULES_OF_TYPES,
  takesOtherKeys,
  typeOfObject,
  type DeclaredType,
} from './notes.js'
import { splitField, type Finding } from './report.js'
import type { Sample } from './sample.js'
import { describeField, walk, type Property, type Visit } from './walk.js'

/** For one type in one reply. An object with more is a map, and its keys are data. */
const MAX_UNDECLARED_KEYS = 40

/** A set of objects, which keeps one that two checks have seen from counting twice. */
interface Counted {
  objects: Set<object>
}

export interface FieldTally extends Counted, Property {
  type: string
  wasPresent: boolean
  /** The first sample that had it. */
  sample: Sample
}

export interface TypeTally extends Counted, DeclaredType {
  isPartial: boolean
  undeclared: number
  sample: Sample
}

export interface FindingTally extends Counted {
  type: string
  /** The field whose objects it is counted among. Without one, they are those of the type. */
  among?: string
  facts: Omit<Finding, 'count' | 'of' | 'sources'>
}

export interface CheckedSample extends Omit<Check, 'delivery' | 'isBody'> {
  sample: Sample
  /** It is of a copy of the reply, whose objects cannot be known again. */
  isCopy: boolean
}

/** One value of a sample, while it is counted. */
interface Pass extends CheckedSample {
  value: unknown
  redactor: Redactor
}

function entryOf<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  if (!map.has(key)) map.set(key, create())
  return map.get(key)!
}

function identityOf(object: object, { sample }: Pass): object {
  return sample.repeats.get(object) ?? object
}

/** The app's copy of a reply has other objects, which would count again for what is counted already. */
function isSecondCount(first: { sample: Sample }, { sample, isCopy }: Pass): boolean {
  return isCopy && first.sample !== sample
}

export class Tally {
  readonly fields = new Map<string, FieldTally>()
  readonly types = new Map<string, TypeTally>()
  readonly findings = new Map<string, FindingTally>()
  private readonly typesByNodes = new Map<SchemaNode[], DeclaredType>()

  constructor(
    private readonly reporter: Reporter,
    samples: CheckedSample[],
  ) {
    for (const checked of samples) {
      const { node, owner } = checked.validator
      const redactor = createRedactor(reporter.masking, { nodes: [node] })
      for (const value of checked.sample.values) {
        const pass = { ...checked, value, redactor }
        try {
          walk(value, { node, engine: owner.engine }, (visit) => this.countVisit(visit, pass))
          this.countLies(pass)
        } catch {
          // A broken type, or an instance whose getter throws. The check itself has reported that.
        }
      }
    }
    this.typesByNodes.clear()
  }

  private countVisit(visit: Visit, pass: Pass): void {
    for (const property of visit.properties)
      this.countProperty(visit.value as object, property, pass)
    if (visit.properties.length) this.countKeys(visit, pass)

    const { within, value, path } = visit
    const kind = within && noteOnValue(visit)
    const among = kind && this.fields.get(within.field.id)
    if (!among || isSecondCount(among, pass)) return
    const { objects } = entryOf(this.findings, `${kind}\0${among.field.id}`, () => {
      const masked = this.redactorAt(path, pass).hides(value)
      const example = typeof value === 'number' ? showValue(value, { masked }) : undefined
      return this.createFinding(among, { kind, example })
    })
    objects.add(identityOf(within.holder, pass))
  }

  private typeTally(type: DeclaredType, { sample }: Pass): TypeTally {
    const tally = entryOf(this.types, type.id, () => ({
      ...type,
      objects: new Set<object>(),
      isPartial: false,
      undeclared: 0,
      sample,
    }))
    tally.declaredAt ??= type.declaredAt
    tally.isPartial ||= sample.isPartial
    return tally
  }

  private countProperty(holder: object, property: Property, pass: Pass): void {
    const { field, key } = property
    const tally = entryOf(this.fields, field.id, () => ({
      ...property,
      type: splitField(field.id, [key]).type,
      objects: new Set<object>(),
      wasPresent: false,
      sample: pass.sample,
    }))
    if (isSecondCount(tally, pass)) return
    const identity = identityOf(holder, pass)
    tally.objects.add(identity)
    tally.wasPresent ||= read(holder, key) !== undefined || pass.sample.shortened.has(holder)
    // `Partial<Book>` has the same field, and it is the declaration that is shown.
    if (tally.isOptional && !property.isOptional) Object.assign(tally, property)
    this.typeTally({ id: tally.type }, pass).objects.add(identity)
  }

  private countKeys(visit: Visit, pass: Pass): void {
    const object = visit.value as object
    const type = this.typeTally(
      entryOf(this.typesByNodes, visit.nodes, () => typeOfObject(visit)),
      pass,
    )
    if (isSecondCount(type, pass)) return
    type.objects.add(identityOf(object, pass))
    const nodes = [...visit.nodes, ...visit.alsoFits]
    if (nodes.some(takesOtherKeys)) return
    for (const key of Object.keys(object)) {
      if (nodes.some((node) => declaresKey(node, key))) continue
      const got = kindOfValue(Object.getOwnPropertyDescriptor(object, key)!.value)
      const id = `undeclared\0${type.id}\0${key}`
      if (got === 'missing' || (!this.findings.has(id) && type.undeclared++ >= MAX_UNDECLARED_KEYS))
        continue
      const { objects, facts } = entryOf(this.findings, id, (): FindingTally => {
        const name = this.redactorAt(visit.path, pass).showKey(key)
        return { type: type.id, objects: new Set(), facts: { kind: 'undeclared', name, got } }
      })
      if (facts.got === 'null') facts.got = got
      objects.add(identityOf(object, pass))
    }
  }

  private countLies(pass: Pass): void {
    const { value, sample, validator, subject } = pass
    const errors = validator.errorsOf(value)
    if (!errors || errors instanceof SchemaError) return
    const locate = locator(value)
    const fields = new Map<SchemaNode | undefined, Map<string, Field | undefined>>()
    const { rawIssues } = findRawIssues(errors)
    const reported = this.notIgnored(rawIssues, pass)
    for (const rawIssue of rawIssues) {
      const { error, path, rule } = rawIssue
      // What a shortened list or map seems to lack may be in the part that was left out.
      if (sample.shortened.has(error.data) && rule !== 'type') continue
      const branches = rawIssue.route?.branches.length
      const find = (): Field | undefined => fieldOf(validator.node, rawIssue)
      // Rows differ in their fields only where a union is on the way.
      const field = branches
        ? find()
        : entryOf(
            entryOf(fields, error.parentSchema, () => new Map()),
            rowShapeOf(rawIssue),
            find,
          )
      const among =
        field && this.fields.get(field.id.slice(0, field.id.length - field.inside.length))
      if (!among || isSecondCount(among, pass)) continue

      const holder = locate(path)
        ?.steps.map(({ container }) => identityOf(container, pass))
        .findLast((object) => among.objects.has(object))
      if (!holder) continue
      const finding = entryOf(this.findings, lieKey(rawIssue, field, subject), () =>
        this.createFinding(among, this.describeLie(rawIssue, field, pass), field),
      )
      finding.objects.add(holder)
      if (reported.has(rawIssue)) finding.facts.ignored = false
    }
  }

  private notIgnored(rawIssues: RawIssue[], pass: Pass): Set<RawIssue> {
    const { value, validator, subject, kind = 'value', file } = pass
    const description = { type: validator.label, headline: '', node: validator.node }
    const draft = { kind, file, value, rawIssues, describe: () => description }
    return new Set(this.reporter.ignored.remainingIssues(draft, subject, { counts: false }))
  }

  private describeLie(
    rawIssue: RawIssue,
    field: Field,
    pass: Pass,
  ): Omit<FindingTally['facts'], 'name'> {
    const { value, redactor, validator } = pass
    const options = { node: validator.node, redactor, locate: locator(value), maxIssues: 1 }
    const { actual, expected } = explain([rawIssue], options)[0]!.sentence
    const { rule, path } = rawIssue
    const literal = literalOf(rawIssue)
    const isSecret =
      this.redactorAt(path, pass).hides(literal) ||
      (typeof literal === 'string' && redactor.maskText(literal) !== literal)
    return {
      kind: 'lie',
      ignored: true,
      rule,
      got: gotOf(rawIssue),
      literal: isSecret ? undefined : literal,
      example: actual,
      expected: RULES_OF_TYPES.includes(rule) ? undefined : expected,
    }
  }

  private createFinding(
    among: FieldTally,
    facts: Omit<FindingTally['facts'], 'name'>,
    field = among.field,
  ): FindingTally {
    const all = {
      ...describeField(among),
      name: among.key + field.inside,
      field: field.id,
      ...facts,
    }
    return { type: among.type, among: among.field.id, objects: new Set(), facts: all }
  }

  private redactorAt(path: Key[], { value, redactor }: Pass): Redactor {
    const containers = locator(value)(path)?.steps.map(({ container }) => container)
    return followPath(redactor, path, containers).redactor
  }
}
