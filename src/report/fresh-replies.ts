// An app often takes a reply apart at once: `setRoles(reply.roles)`, `this.total = reply.total`.
// The value then has no object around it to be known by, so it is known by when it turns up.
import type { Key } from '../schema/node.js'

/** As it was before a test's fake timers, which may be thrown away without having run. */
const realSetTimeout = setTimeout

/** A bad value and the key that it stands under. */
export interface KeyedValue {
  key?: Key
  primitive: unknown
}

/** Empty values turn up everywhere, so for those the key must agree too. */
function isSame(a: KeyedValue, b: KeyedValue): boolean {
  const { primitive } = a
  if (!Object.is(primitive, b.primitive)) return false
  const isEmpty = primitive === null || primitive === undefined || primitive === ''
  return !isEmpty || (typeof a.key === 'string' && a.key === b.key)
}

/** The bad values of the replies that the app is handling, until its next timer task. */
export class FreshReplies {
  private readonly byCause = new Map<string, KeyedValue[]>()

  remember(causeId: string, values: KeyedValue[]): void {
    if (!this.byCause.size) realSetTimeout(() => this.byCause.clear())
    this.byCause.set(causeId, values)
  }

  /** The id of the violation that has this value, unless several have it. */
  causeOf(value: KeyedValue): string | undefined {
    const causes = [...this.byCause].filter(([, values]) =>
      values.some((each) => isSame(each, value)),
    )
    return causes.length === 1 ? causes[0]?.[0] : undefined
  }
}
