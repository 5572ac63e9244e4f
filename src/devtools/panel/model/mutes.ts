// A mute hides lies, which a row names by its narrowest ignore rules. A row that has none, as of a
// port or from an older page, is muted as a fault: by its kind, its subject and its paths.
import * as v from 'valibot'
import { shallowRef } from 'vue'
import { ruleIdentity } from '../../rule-text.js'
import { readStored, writeStored } from '../../stored.js'
import type { Row } from './row.js'

/**
 * A muted fault, the same from any call site and after a reload. Each mistake is a rule and a path,
 * as in `type items.*.qty`. Faults are stored as the JSON of this, so its form must not change.
 */
type Fault = [kind: string, subject: string, ...mistakes: string[]]

const faultShape = v.pipe(
  v.string(),
  v.parseJson(),
  v.tupleWithRest([v.string(), v.string()], v.string()),
)

/** One issue of a row. */
interface Mistake {
  text: string
  /** With `*` for the keys in which variants of the fault differ. */
  general: string
  /** Matches the `text` of each variant. */
  variants: RegExp
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}

function mistakesOf({ violation: { kind, issues }, variantLevels = [] }: Row): Mistake[] {
  return issues.map(({ path, rule, message }, index) => {
    const keys = path.map((key, level) =>
      typeof key === 'number' && (level > 0 || kind !== 'argument') ? '*' : String(key),
    )
    const start = kind === 'schema' ? message : `${rule} `
    const varies = (level: number): boolean => Boolean(variantLevels[index]?.includes(level))
    const patterns = keys.map((key, level) => (varies(level) ? '[^.]*' : escapeRegExp(key)))
    return {
      text: start + keys.join('.'),
      general: start + keys.map((key, level) => (varies(level) ? '*' : key)).join('.'),
      variants: new RegExp(`^${escapeRegExp(start)}${patterns.join('\\.')}$`),
    }
  })
}

function isVariant(stored: string, { text, variants }: Mistake): boolean {
  return stored === text || variants.test(stored)
}

/** Nothing for a row that does not tell its lies. All broken schemas of a subject have one rule. */
function liesOf({ lies, rules, violation }: Row): string[] | undefined {
  return lies && rules?.length && violation.kind !== 'schema' ? rules.map(ruleIdentity) : undefined
}

/** What a person has hidden for this session. */
export class Mutes {
  private readonly lies = shallowRef(new Set<string>())
  private readonly faults = shallowRef<Fault[]>([])
  /** By a row's issues, which its repeats share. */
  private readonly mistakes = new WeakMap<object, Mistake[]>()

  /** @param isStored False for an imported log, whose mutes end with it. */
  constructor(private readonly isStored = true) {
    if (!isStored) return
    const { faults, lies } = readStored('sessionStorage', 'muted')
    if (Array.isArray(lies)) this.lies.value = new Set(lies.map(String))
    const parsed = (Array.isArray(faults) ? faults : []).map((text) =>
      v.safeParse(faultShape, text),
    )
    this.faults.value = parsed.flatMap((fault) => (fault.success ? [fault.output] : []))
  }

  get isEmpty(): boolean {
    return !this.lies.value.size && !this.faults.value.length
  }

  has(row: Row): boolean {
    const muted = this.lies.value
    if (muted.size && liesOf(row)?.every((lie) => muted.has(lie))) return true
    return this.faults.value.some((fault) => this.covers(fault, row))
  }

  toggle(row: Row): void {
    const [faults, lies] = [this.faults.value, [...this.lies.value]]
    const own = liesOf(row)
    if (this.has(row)) {
      const others = faults.filter((fault) => !this.covers(fault, row))
      this.set(
        others,
        lies.filter((lie) => !own?.includes(lie)),
      )
    } else if (own) this.set(faults, [...lies, ...own])
    else this.set([...faults, ...this.faultsOf(row)], lies)
  }

  clear(): void {
    this.set([], [])
  }

  /** After a reload, a row may show another variant of the fault than the one that was muted. */
  private covers([kind, subject, ...stored]: Fault, row: Row): boolean {
    if (kind !== row.violation.kind || subject !== row.violation.subject) return false
    const mistakes = this.mistakesOf(row)
    return (
      mistakes.every((mistake) => stored.some((text) => isVariant(text, mistake))) &&
      stored.every((text) => mistakes.some((mistake) => isVariant(text, mistake)))
    )
  }

  /** An older panel knows only the exact form. The general one also holds for keys with dots in them. */
  private faultsOf(row: Row): Fault[] {
    const { kind, subject } = row.violation
    return (['text', 'general'] as const).map((form) => {
      const mistakes = new Set(this.mistakesOf(row).map((mistake) => mistake[form]))
      return [kind, subject, ...[...mistakes].sort()]
    })
  }

  private mistakesOf(row: Row): Mistake[] {
    const { issues } = row.violation
    const mistakes = this.mistakes.get(issues) ?? mistakesOf(row)
    this.mistakes.set(issues, mistakes)
    return mistakes
  }

  private set(faults: Fault[], lies: string[]): void {
    this.faults.value = faults
    this.lies.value = new Set(lies)
    if (!this.isStored) return
    const texts = [...new Set(faults.map((fault) => JSON.stringify(fault)))]
    writeStored(
      'sessionStorage',
      'muted',
      this.isEmpty ? undefined : { faults: texts, lies: [...this.lies.value] },
    )
  }
}
