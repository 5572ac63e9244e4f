import { originTracking } from '../report/origin.js'
import { toRaw } from '../schema/reactive.js'
import type { GuardedComponent, PropChecks } from './component.js'
import { reportProp } from './report.js'
import { isPassed, type Instance, type VNode, type Vue } from './vue.js'

/** What an instance has been given at one time. */
interface Given {
  props: Record<string, unknown>
  vnode: VNode
  received?: number
}

/**
 * Checks the props of one instance as it starts, and each that has changed before an update. Vue calls
 * both with tracking paused, and we read no proxy, so nothing comes to depend on a prop through us.
 */
export class InstanceWatcher {
  private readonly names: string[]
  private readonly props: Record<string, unknown>
  /** The values at the last look, in the order of `names`. */
  private readonly values: unknown[] = []
  private vnode?: VNode
  /** How many texts had entered the app when the values came. */
  private received?: number
  /** What they were checked by. Nothing, if they wait for types. */
  private checks?: PropChecks

  constructor(
    private readonly component: GuardedComponent,
    private readonly instance: Instance,
  ) {
    this.names = component.namesOf(instance)
    this.props = toRaw(instance.props)
  }

  start(vue: Vue): void {
    const { component } = this
    vue.onBeforeUpdate(() => this.check({ canThrow: true }))
    if (component.file.app.page) {
      component.instances.add(this)
      vue.onScopeDispose(() => {
        component.instances.delete(this)
        this.keepForLateCheck(this.names)
      }, true)
    }
    this.check({ canThrow: true })
  }

  /** After types have come or changed. What has been reported already is not counted again. */
  checkAgain(): void {
    const isFirst = !this.checks
    this.checks = undefined
    this.check({ onlyNews: !isFirst })
  }

  private check(how: { canThrow?: boolean; onlyNews?: boolean }): void {
    const { component, names, props, values, instance } = this
    if (!component.active) return
    const checks = component.file.isPending ? undefined : component.checksFor(props)
    if (!checks)
      this.keepForLateCheck(names.filter((name, at) => !Object.is(props[name], values[at])))
    // With other types, or in another branch of a union, an unchanged value may no longer fit.
    const checksAll = checks !== this.checks
    this.checks = checks
    if (instance.vnode !== this.vnode) this.received = originTracking.received ?? 0
    this.vnode = instance.vnode
    const given = { props, vnode: instance.vnode, received: this.received }
    for (let at = 0; at < names.length; at++) {
      const name = names[at]!
      const value = props[name]
      if (!checksAll && Object.is(value, values[at])) continue
      values[at] = value
      if (checks) this.checkProp(checks, name, given, how)
    }
  }

  private checkProp(
    checks: PropChecks,
    name: string,
    { props, vnode, received }: Given,
    how: { canThrow?: boolean; onlyNews?: boolean },
  ): void {
    const { component, instance } = this
    const check = checks.get(name)
    const value = props[name]
    // A default is the component's own word on what it can do with.
    const isFine = !check || check.fits(value) || (value !== undefined && !isPassed(vnode, name))
    reportProp(
      instance,
      name,
      isFine ? undefined : { component, check, vnode, value, received, ...how },
    )
  }

  /** A living instance is checked when its types come, so only values that go before then are kept. */
  private keepForLateCheck(going: string[]): void {
    const { component, names, values, vnode, received } = this
    const { file } = component
    if (this.checks || !vnode || !file.isPending || !going.length) return
    file.app.page?.late.add(file, component, () => {
      const props = Object.fromEntries(names.map((name, at) => [name, values[at]]))
      return () => {
        if (!component.active) return
        const checks = component.checksFor(props)
        for (const name of going) this.checkProp(checks, name, { props, vnode, received }, {})
      }
    })
  }
}
