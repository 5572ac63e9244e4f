// A bad argument is often handed on to another API function, and then sent. The first check has the
// line that made the mistake, so the later ones leave out what it has found.
import type { RawIssue } from '../../explain/raw-issues.js'
import type { GuardContext } from '../../guard/context.js'
import type { InferredFile } from '../../inferred/app-types.js'
import type { ViolationDraft } from '../../report/draft.js'
import { appFrames } from '../../report/frames.js'
import { locator } from '../../report/locate.js'
import type { Log } from '../../report/log.js'
import type { Trace } from '../../report/stack.js'
import type { Violation } from '../../report/violation.js'
import { isObjectLike } from '../../schema/kinds.js'
import type { Key } from '../../schema/node.js'

/** How long a client may take from the call to the request, as when it renews a token first. */
const REMEMBERED_FOR_MS = 3000
const MAX_CALLS = 50
const MAX_FAULTS_OF_A_CALL = 50

type Findings = Pick<ViolationDraft, 'value' | 'rawIssues'>

/** A bad value, without the objects around it, which each function on the way may build anew. */
interface Fault {
  /** Absent for a whole argument, and for a parameter in a URL, which go under many names. */
  key?: Key
  value: unknown
}

interface BadCall {
  faults: Fault[]
  callSite: Trace
  /** Absent if ignore rules match it. */
  violation?: Violation
  time: number
  generation: number
  /** One call explains one request to each route. A further one has been made by someone else. */
  routes: Set<string>
}

function keyOf(path: Key[]): Key | undefined {
  return path.slice(1).findLast((key) => typeof key === 'string')
}

/** Stands for an object, which is not kept alive here, and is a copy once it is sent. */
const AN_OBJECT = Symbol()

function faultsOf({ value, rawIssues }: Findings): Fault[] {
  const locate = locator(value)
  return rawIssues.map(({ path }) => {
    const found = locate(path)?.value
    return { key: keyOf(path), value: isObjectLike(found) ? AN_OBJECT : found }
  })
}

function isSame(earlier: Fault, later: Fault): boolean {
  const hasKeys = earlier.key !== undefined && later.key !== undefined
  return Object.is(earlier.value, later.value) && (!hasKeys || earlier.key === later.key)
}

function isSameOnceSent({ key, value }: Fault, sent: Fault, part: Key | undefined): boolean {
  if (part === 'body' || sent.value === undefined)
    return isSame({ key, value: Number.isNaN(value) ? null : value }, sent)
  return String(value === AN_OBJECT ? {} : value) === String(sent.value)
}

class RecentFaults {
  /** The file of the latest call whose check had to wait for its types. */
  awaited?: InferredFile
  private calls: BadCall[] = []

  constructor(private readonly log: Log) {}

  remember(draft: Findings, call: Pick<BadCall, 'callSite' | 'violation'>): void {
    const faults = faultsOf({ ...draft, rawIssues: draft.rawIssues.slice(0, MAX_FAULTS_OF_A_CALL) })
    const { generation } = this.log
    const latest = { ...call, faults, generation, time: Date.now(), routes: new Set<string>() }
    this.calls = [...this.current().slice(1 - MAX_CALLS), latest]
  }

  /** The issues of a call, without those that an API function further up its stack was given. */
  notPassedOn(draft: Findings, callSite: Trace): RawIssue[] {
    const above = appFrames(callSite).slice(1)
    const isAbove = (call: BadCall): boolean => {
      const [caller] = appFrames(call.callSite)
      return above.some(({ file, line }) => file === caller?.file && line === caller.line)
    }
    const known = this.current().flatMap((call) => (isAbove(call) ? call.faults : []))
    const faults = faultsOf(draft)
    return draft.rawIssues.filter((_, at) => !known.some((each) => isSame(each, faults[at]!)))
  }

  /** Parts a request's issues into those that are news, and the violations that have told the others. */
  explain(draft: Findings, route: string): { news: RawIssue[]; told: Violation[] } {
    const calls = this.current().filter(({ routes }) => !routes.has(route))
    const faults = faultsOf(draft)
    const tellers = new Set<BadCall>()
    const news = draft.rawIssues.filter(({ path: [part] }, at) => {
      const teller = calls.find((call) =>
        call.faults.some((fault) => isSameOnceSent(fault, faults[at]!, part)),
      )
      if (teller) tellers.add(teller)
      return !teller
    })
    for (const { routes } of tellers) routes.add(route)
    return { news, told: [...tellers].flatMap(({ violation }) => violation ?? []) }
  }

  private current(): BadCall[] {
    const since = Date.now() - REMEMBERED_FOR_MS
    return this.calls.filter(
      ({ time, generation }) => time > since && generation === this.log.generation,
    )
  }
}

const byContext = /* @__PURE__ */ new WeakMap<GuardContext, RecentFaults>()

export function recentFaultsOf(context: GuardContext): RecentFaults {
  if (!byContext.has(context)) byContext.set(context, new RecentFaults(context.reporter.log))
  return byContext.get(context)!
}
