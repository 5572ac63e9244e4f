import { countChecked } from '../../drift/checked.js'
import { findRawIssues, type RawIssue } from '../../explain/raw-issues.js'
import type { GuardContext } from '../../guard/context.js'
import { GuardedSubject } from '../../guard/guarded-subject.js'
import { mismatchPhrase } from '../../guard/label.js'
import { LazyValidator } from '../../guard/lazy-validator.js'
import type { ViolationDraft } from '../../report/draft.js'
import { locator } from '../../report/locate.js'
import type { Origin } from '../../report/origin.js'
import { configRevision } from '../../schema/globals.js'
import { SchemaError } from '../../schema/schema-error.js'
import type { Delivery } from '../delivery.js'
import type { ReplyHead, SentRequest } from '../patches/patch.js'
import { absoluteUrl, type Source } from '../source.js'
import { Documents } from './documents.js'
import { matchRoute, type DevProxy } from './match.js'
import { responseSchema } from './responses.js'
import { listRoutes, type Route } from './table.js'

/** A request and the head of its reply. */
export interface Exchange {
  request: SentRequest
  head: ReplyHead
  source: Source
  delivery: Delivery
}

/** What is worked out from the loaded documents, and holds until a type changes. */
interface RouteTable {
  revision: number
  documents: Documents
  routes: Route[]
  /** By the address of a response's schema. */
  validators: Map<string, LazyValidator>
}

interface RouteCheck extends Exchange {
  subject: GuardedSubject
  validator: LazyValidator
  label: string
}

/** A missing key is not in the reply, so the path ends at the object that lacks it. */
function originOf(source: Source, body: unknown, { path }: RawIssue): Origin {
  const isMissing = locator(body)(path)?.value === undefined
  return { ...source, path: isMissing ? path.slice(0, -1) : path, certain: true }
}

/** Never throws: in throw mode the violation is printed as an error, and the app gets its reply. */
function runCheck(body: unknown, check: RouteCheck): boolean {
  const { subject, validator, label, source, delivery } = check
  if (!subject.active) return true
  const { replies, reporter } = subject.context
  const record = replies.recordOf({ subject: subject.subject, by: 'route', type: label })
  subject.tally = record
  subject.prepare(validator)
  const start = performance.now()
  const errors = validator.errorsOf(body)
  record.ms += performance.now() - start
  record.checks++
  delivery.noteCheck({ subject: subject.subject, by: 'route', type: label, node: validator.node })
  countChecked(subject.context, body, {
    validator,
    subject: subject.subject,
    delivery,
    isBody: true,
  })
  if (!errors) return true

  const options = { callSite: check.request.callSite, canThrow: false }
  if (errors instanceof SchemaError) {
    subject.reportSchemaError(errors, { ...options, type: label })
    return true
  }
  const headline = `the reply ${mismatchPhrase(label)}`
  const draft: ViolationDraft = {
    kind: 'value',
    value: body,
    ...findRawIssues(errors),
    describe: () => ({ type: label, headline, node: validator.node }),
  }
  const rawIssues = reporter.ignored.remainingIssues(draft, subject.subject)
  const [first] = rawIssues
  if (!first) return false
  const remaining = { ...draft, rawIssues, origin: originOf(source, body, first) }
  delivery.noteViolation(subject.log(remaining, options), remaining)
  return false
}

/** Checks replies against the operations of the OpenAPI documents that a guard has loaded. */
export class RouteChecks {
  private latest?: RouteTable

  constructor(private readonly context: GuardContext) {}

  /** A function that checks the reply's body and tells whether it fits, if a route describes it. */
  checkFor(exchange: Exchange, proxies: DevProxy[]): ((body: unknown) => boolean) | undefined {
    const { method, url } = exchange.request
    const { status, contentType, redirectedTo } = exchange.head
    // A redirect may turn any other method into GET, and does not tell.
    if (!method || !contentType || (redirectedTo && method !== 'GET')) return undefined
    const { documents, routes, validators } = this.table
    const route = matchRoute(routes, { method, url: absoluteUrl(redirectedTo ?? url), proxies })
    const schema = route && responseSchema(documents, route, { status, contentType })
    if (!schema) return undefined

    const { address, label } = schema
    const validator =
      validators.get(address) ?? new LazyValidator(this.context.resolver, { $ref: address })
    validators.set(address, validator)
    const subject = new GuardedSubject(this.context, `replies.${method} ${route.template}`)
    return (body) => runCheck(body, { ...exchange, subject, validator, label })
  }

  /** The route of a request that is being sent. */
  routeOf(
    method: string,
    url: URL,
    proxies: DevProxy[],
  ): { route: Route; documents: Documents } | undefined {
    const { documents, routes } = this.table
    const route = matchRoute(routes, { method, url, proxies })
    return route && { route, documents }
  }

  private get table(): RouteTable {
    const revision = configRevision.current
    if (this.latest?.revision === revision) return this.latest
    const documents = new Documents(this.context.resolver.documents?.() ?? new Map())
    this.latest = { revision, documents, routes: listRoutes(documents), validators: new Map() }
    return this.latest
  }
}
