// Checks a request against its OpenAPI operation, as the one value `{ path, query, body }`. The request
// has left by then, so nothing here can stop or change it.
import { walk } from '../../drift/walk.js'
import { findRawIssues, type RawIssue } from '../../explain/raw-issues.js'
import type { GuardContext } from '../../guard/context.js'
import { GuardedSubject } from '../../guard/guarded-subject.js'
import { mismatchPhrase } from '../../guard/label.js'
import { LazyValidator } from '../../guard/lazy-validator.js'
import type { ViolationDraft } from '../../report/draft.js'
import { requiredInRequests } from '../../schema/link/access.js'
import { isRecord } from '../../schema/kinds.js'
import type { SchemaNode, Validate } from '../../schema/node.js'
import { SchemaError } from '../../schema/schema-error.js'
import { asArgument, errorsOf } from '../../validate/engine.js'
import type { SentRequest } from '../patches/patch.js'
import type { RouteChecks } from '../routes/check.js'
import type { Documents } from '../routes/documents.js'
import type { DevProxy } from '../routes/match.js'
import type { Route } from '../routes/table.js'
import { parametersOf, requestBodyOf, type Parameter, type RequestBody } from './operation.js'
import { pathTexts, readPath, readQuery, UNREADABLE, type Fits } from './parameters.js'
import { recentFaultsOf } from './recent-faults.js'
import type { Sent } from './sent.js'

type Part = Parameter['in']

/** What is expected of the requests to one route that have one kind of body. */
interface Expectation {
  parameters: Parameter[]
  body?: RequestBody
  validator: LazyValidator
}

function schemaOf(parameters: Parameter[], body: RequestBody | undefined): object {
  function partSchema(part: Part): object {
    const own = parameters.filter((parameter) => parameter.in === part)
    return {
      properties: Object.fromEntries(own.map(({ name, schema }) => [name, schema])),
      required: own.flatMap(({ name, isRequired }) => (isRequired ? name : [])),
    }
  }
  return {
    type: 'object',
    properties: { path: partSchema('path'), query: partSchema('query'), body: body?.schema ?? {} },
    required: body?.isRequired ? ['body'] : [],
  }
}

export class RequestChecks {
  /** The routes are listed anew when a type changes. */
  private readonly expectations = new WeakMap<Route, Map<string, Expectation>>()
  private readonly validators = new WeakMap<SchemaNode, Validate>()

  constructor(
    private readonly context: GuardContext,
    private readonly routes: RouteChecks,
  ) {}

  check(sent: Sent, options: { proxies: DevProxy[]; advisory: boolean }): void {
    const { method } = sent.request
    const found = method && this.routes.routeOf(method, sent.url, options.proxies)
    if (!found) return
    const { route, documents } = found
    const name = `requests.${method} ${route.template}`
    const subject = new GuardedSubject(this.context, name, options.advisory)
    const expectation = this.expectationOf(documents, route, sent.request)
    const check = (): void => this.run(sent, { route, subject, ...expectation })
    // The call that made the request may be waiting for its types, and has the better line.
    const { awaited } = recentFaultsOf(this.context)
    if (awaited?.isPending) awaited.app.page?.late.add(awaited, route, () => check)
    else check()
  }

  private expectationOf(documents: Documents, route: Route, request: SentRequest): Expectation {
    const { body: text, contentType, method } = request
    const isJudged = text === null ? method !== 'GET' && method !== 'HEAD' : text !== undefined
    const body = isJudged
      ? requestBodyOf(documents, route, text === null ? undefined : contentType)
      : undefined
    const known = this.expectations.get(route) ?? new Map<string, Expectation>()
    this.expectations.set(route, known)
    const key = String(body?.schema.$ref)
    if (!known.has(key)) {
      const parameters = parametersOf(documents, route)
      const validator = new LazyValidator(this.context.resolver, schemaOf(parameters, body))
      known.set(key, { parameters, body, validator })
    }
    return known.get(key)!
  }

  private readonly fits: Fits = (node, value) => {
    const { validators } = this
    if (!validators.has(node)) validators.set(node, this.context.resolver.engine.compile(node))
    return !errorsOf(validators.get(node)!, value)
  }

  private run(sent: Sent, check: Expectation & { route: Route; subject: GuardedSubject }): void {
    const { route, subject, parameters, body, validator } = check
    if (!subject.active || (!parameters.length && !body)) return
    const { node } = validator
    const { callSite } = sent.request
    const texts = pathTexts(route, sent.url)
    const read: Record<Part, [string, unknown][]> = { path: [], query: [] }
    const unread = new Set<string>()
    for (const parameter of parameters) {
      const { name, in: part } = parameter
      const own = node.properties?.[part]?.properties?.[name] ?? {}
      const value =
        part === 'path'
          ? readPath(texts.get(name), parameter, own, this.fits)
          : readQuery(sent.url.searchParams, parameter, own, this.fits)
      if (value === UNREADABLE) unread.add(`${part}.${name}`)
      else if (value !== undefined) read[part].push([name, value])
    }
    const json = body ? sent.parseBody() : undefined
    if (json === undefined && sent.request.body) unread.add('body')
    const value = {
      path: Object.fromEntries(read.path),
      query: Object.fromEntries(read.query),
      ...(json !== undefined && { body: json }),
    }

    const errors = asArgument(() => validator.errorsOf(value))
    if (errors instanceof SchemaError) {
      subject.reportSchemaError(errors, { type: subject.subject, callSite, canThrow: false })
      return
    }
    const found = findRawIssues(errors ?? [])
    const rawIssues = [
      ...found.rawIssues.filter(({ path }) => !unread.has(path.slice(0, 2).join('.'))),
      ...asArgument(() => this.missingWriteOnly(value, node)),
    ]
    const describe: ViolationDraft['describe'] = (issues) => {
      const isOfBody = body && issues.every(({ path }) => path[0] === 'body')
      return isOfBody
        ? { type: body.label, headline: `the body ${mismatchPhrase(body.label)}`, node }
        : { type: 'schema', headline: 'the request does not match its operation', node }
    }
    const draft: ViolationDraft = { kind: 'value', value, ...found, rawIssues, describe }
    const remaining = this.context.reporter.ignored.remainingIssues(draft, subject.subject)
    sent.checked = { subject: subject.subject, value, node, rawIssues: remaining }
    if (!remaining.length) return
    const faults = recentFaultsOf(this.context)
    const { news, told } = faults.explain({ value, rawIssues: remaining }, subject.subject)
    const violation = news.length
      ? subject.log({ ...draft, rawIssues: news }, { callSite })
      : undefined
    sent.noteViolations(violation ? [...told, violation] : told)
  }

  /** Validators let a required `writeOnly` property be absent, since it is from every reply. */
  private missingWriteOnly(root: unknown, node: SchemaNode): RawIssue[] {
    const issues = new Map<string, RawIssue>()
    walk(
      root,
      { node, engine: this.context.resolver.engine },
      ({ value, path, nodes, alsoFits }) => {
        // Another branch of a union that it fits may well do without the property.
        if (!isRecord(value) || alsoFits.length) return
        for (const parentSchema of nodes) {
          for (const key of requiredInRequests(parentSchema)) {
            if (Object.hasOwn(value, key)) continue
            const error = {
              keyword: 'required',
              params: { key },
              data: value,
              parentSchema,
            } as const
            issues.set(JSON.stringify([path, key]), {
              path: [...path, key],
              rule: 'required',
              error,
            })
          }
        }
      },
    )
    return [...issues.values()]
  }
}
