import type { ComponentCoverage, PropCoverage } from '../guard/coverage.js'
import { GuardedSubject } from '../guard/guarded-subject.js'
import { LazyValidator } from '../guard/lazy-validator.js'
import { knownErrorsOf, withLastReads } from '../guard/unread-refs.js'
import type { AppTypes, InferredFile } from '../inferred/app-types.js'
import type { InferredComponent, InferredProp, TapAddress } from '../inferred/messages.js'
import { FreshReplies } from '../report/causes.js'
import { configRevision } from '../schema/globals.js'
import { isObjectLike } from '../schema/kinds.js'
import { toRaw } from '../schema/reactive.js'
import { camelize, type ComponentType, type Instance, type Vue } from './vue.js'

/** Reading the clock costs as much as most checks do, so past the first ones only one in so many is timed. */
const TIMED_ONE_IN = 16

type Errors = ReturnType<LazyValidator['errorsOf']>

/**
 * The verdicts on objects in the present tick, in which Vue hands one list to many components.
 * Later the app may have changed the object, so they are not kept.
 */
const verdicts = new Map<object, { check: PropCheck; revision: number; errors: Errors }>()

/** The check of one prop by one type. */
export class PropCheck {
  readonly validator: LazyValidator

  constructor(
    { file, context }: GuardedComponent,
    readonly coverage: PropCoverage,
    readonly inferred: InferredProp,
    private readonly lookUp: () => PropCheck | undefined,
  ) {
    const type = file.follow(context, () => inferred.type)
    this.validator = new LazyValidator(context.resolver, type)
  }

  /** The check of the same prop by the types as they are now. */
  get current(): PropCheck | undefined {
    return this.lookUp()
  }

  /** Counts as a check. */
  fits(value: unknown): boolean {
    const { coverage } = this
    const count = ++coverage.checks
    const weight = count <= TIMED_ONE_IN ? 1 : count % TIMED_ONE_IN ? 0 : TIMED_ONE_IN
    if (!weight) return !this.errorsOf(value)
    const start = performance.now()
    const errors = this.errorsOf(value)
    coverage.ms += (performance.now() - start) * weight
    return !errors
  }

  errorsOf(value: unknown, { isFresh = false } = {}): Errors {
    const { inferred, validator } = this
    if (value === undefined ? inferred.isOptional : value === null && inferred.allowsNull)
      return null
    if (!isObjectLike(value)) return validator.errorsOf(value)

    const revision = configRevision.current
    const raw = toRaw(value)
    const known = isFresh ? undefined : verdicts.get(raw)
    if (known?.revision === revision) {
      // Errors point into one prop's schema, and are no use to another.
      const isSameType = !known.errors && known.check.inferred.schemaHash === inferred.schemaHash
      if (known.check === this || isSameType) return known.errors
    }
    const errors = withLastReads(() => knownErrorsOf(validator, value))
    if (!verdicts.size) void Promise.resolve().then(() => verdicts.clear())
    verdicts.set(raw, { check: this, revision, errors })
    return errors
  }
}

/** The checks of a component's props, by their names. */
export type PropChecks = Map<string, PropCheck>

/** What all instances of one component share: its types, its mode and its coverage. */
export class GuardedComponent extends GuardedSubject {
  readonly file: InferredFile
  /** In a page, what checks each living instance again when the types have changed. */
  readonly instances = new Set<{ checkAgain(): void }>()
  private readonly place: string
  private readonly coverage: ComponentCoverage
  private readonly namesByType = new WeakMap<ComponentType, string[]>()
  private readonly propCoverage = new Map<string, PropCoverage>()
  /** By the index of a union's branch, or -1. They hold for as long as the types do. */
  private checks = { from: undefined as unknown, byBranch: new Map<number, PropChecks>() }

  constructor(app: AppTypes, { file, name: place }: TapAddress, advisory: boolean) {
    const name = place.replace(/:\d+$/, '')
    super(app.context, `props.${name}`, advisory)
    this.file = app.file(file)
    this.place = place
    this.coverage = { name, file, advisory, props: [] }
    app.context.components.set(`${file}|${place}`, this.coverage)
    app.context.reporter.causes.freshState ??= new FreshReplies()
    app.listeners.props.add(() => {
      this.describeProps()
      for (const instance of [...this.instances]) instance.checkAgain()
    })
  }

  private get inferred(): InferredComponent | undefined {
    const components = this.file.types?.components
    return components && Object.hasOwn(components, this.place) ? components[this.place] : undefined
  }

  /** Vue hands out no instance of a Vapor component. An older one has none only outside a component. */
  noteNoInstance({ version }: Vue): void {
    if (!/^3\.[0-5]\./.test(version)) this.coverage.gap = 'a Vapor component is not checked'
  }

  /** The props that Vue knows the instance to have, and that this component's types speak of. */
  namesOf({ type, props }: Instance): string[] {
    let names = this.namesByType.get(type)
    if (names) return names
    const all = Object.keys(toRaw(props))
    const redeclared = this.isInheritedBy(type) ? declaredBy(type) : []
    // Vue adds one of these to each model.
    const isModifiers = (name: string): boolean =>
      all.includes(name === 'modelModifiers' ? 'modelValue' : name.replace(/Modifiers$/, '')) &&
      name.endsWith('Modifiers')
    names = all.filter((name) => !redeclared.includes(name) && !isModifiers(name))
    this.namesByType.set(type, names)
    if (!this.isInheritedBy(type) || !this.coverage.props.length)
      this.coverage.props = names.map((name) => this.coverageOf(name))
    this.describeProps()
    return names
  }

  /** Where the props are a union, those of the branch that they ask for. */
  checksFor(props: Record<string, unknown>): PropChecks {
    const union = this.inferred?.union
    const branch = union?.branches.findIndex(({ tags }) => tags.includes(props[union.tag]))
    return this.checksOfBranch(branch ?? -1)
  }

  private checksOfBranch(branch: number): PropChecks {
    const { inferred } = this
    if (this.checks.from !== inferred) this.checks = { from: inferred, byBranch: new Map() }
    let checks = this.checks.byBranch.get(branch)
    if (!checks) this.checks.byBranch.set(branch, (checks = this.makeChecks(branch)))
    return checks
  }

  private makeChecks(branch: number): PropChecks {
    const { props = {} } = this.inferred?.union?.branches[branch] ?? this.inferred ?? {}
    const checks: PropChecks = new Map()
    for (const [name, inferred] of Object.entries(props)) {
      if (inferred.type[0] === 'unknown') continue
      const lookUp = (): PropCheck | undefined => this.checksOfBranch(branch).get(name)
      checks.set(name, new PropCheck(this, this.coverageOf(name), inferred, lookUp))
    }
    return checks
  }

  private coverageOf(name: string): PropCoverage {
    const coverage = this.propCoverage.get(name) ?? { name, checks: 0, violations: 0, ms: 0 }
    this.propCoverage.set(name, coverage)
    return coverage
  }

  private describeProps(): void {
    const types = new Map(Object.entries(this.inferred?.props ?? {}))
    for (const prop of this.coverage.props) {
      const inferred = types.get(prop.name)
      Object.assign(prop, { type: inferred?.type[1], loose: inferred?.loose })
    }
  }

  /** Whether our tap runs for another component, which has this one in `extends` or `mixins`. */
  private isInheritedBy(type: ComponentType): boolean {
    if (!type.extends && !type.mixins?.length) return false
    const ownCode = [type.setup, type.beforeCreate, type.created].map(String).join()
    return !ownCode.includes(`|${this.file.path}|${this.place}"`)
  }
}

function declaredBy({ props = {} }: ComponentType): string[] {
  return (Array.isArray(props) ? props : Object.keys(props)).map(camelize)
}
