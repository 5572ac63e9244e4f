/** What guards one action, state key or getter, and what that has cost. Plain data, for the panel. */
export interface MemberCoverage {
  kind: 'action' | 'state' | 'getter'
  /** Empty for a type that covers the whole state. */
  name: string
  /** The type or signature in words. Absent if the member is not guarded. */
  type?: string
  inferred?: boolean
  /** Of an inferred type, the parts that are checked loosely or not at all, and why. */
  loose?: string[]
  checks: number
  violations: number
  /** Time spent checking. For actions it is estimated from a sample of the calls. */
  ms: number
}

export interface StoreCoverage {
  id: string
  members: MemberCoverage[]
  /** How many objects and arrays are watched for direct writes. */
  tracked: number
  /** The `track` budget, which may be `Infinity`. */
  budget: number
  overBudget: boolean
}
