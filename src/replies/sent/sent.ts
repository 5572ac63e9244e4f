import { explain } from '../../explain/issues.js'
import type { RawIssue } from '../../explain/raw-issues.js'
import { createRedactor } from '../../explain/redactor.js'
import { isSecretRequest, type Masking } from '../../explain/secret-keys.js'
import type { EndpointDetails } from '../../guard/coverage.js'
import { locator } from '../../report/locate.js'
import { takeSnapshot } from '../../report/snapshot.js'
import type { Violation } from '../../report/violation.js'
import type { SchemaNode } from '../../schema/node.js'
import { parseQuietly, type SentRequest } from '../patches/patch.js'
import type { Endpoint } from '../requests/endpoint.js'

/** Each endpoint keeps its latest request, unless the body is longer than this. */
const MAX_KEPT_LENGTH = 200_000
const MAX_MARKS = 50

/** One request, from when it leaves until the panel shows it beside its reply. */
export class Sent {
  /** What the check of its route has made of it. */
  checked?: {
    subject: string
    value: { path: object; query: object; body?: unknown }
    node: SchemaNode
    rawIssues: RawIssue[]
  }
  private violations: Violation[] = []
  private endpoint?: Endpoint

  constructor(
    readonly request: SentRequest,
    readonly url: URL,
  ) {}

  get isSmall(): boolean {
    return (this.request.body?.length ?? 0) <= MAX_KEPT_LENGTH
  }

  parseBody(): unknown {
    return this.request.body ? parseQuietly(this.request.body) : undefined
  }

  /** The endpoint is known once the reply comes, and a check may be earlier or later than that. */
  noteEndpoint(endpoint: Endpoint): void {
    this.endpoint = endpoint
    this.noteViolations(this.violations)
  }

  noteViolations(violations: Violation[]): void {
    this.violations = violations
    for (const { id } of violations) this.endpoint?.sentViolationIds.set(id, true)
  }

  /** Masked, capped, and with its faults marked. Nothing, for a request without data. */
  show(label: string, masking: Masking): EndpointDetails['sent'] {
    const { checked, url } = this
    const { searchParams } = url
    const texts = [...new Set(searchParams.keys())].map((key) => {
      const all = searchParams.getAll(key)
      return [key, all.length > 1 ? all : all[0]]
    })
    const path = checked?.value.path ?? {}
    const query = { ...Object.fromEntries(texts), ...checked?.value.query }
    const body = checked?.value.body ?? this.parseBody()
    const value = {
      ...(Object.keys(path).length && { path }),
      ...(Object.keys(query).length && { query }),
      ...(body !== undefined && { body }),
    }
    const { node, rawIssues = [] } = checked ?? {}
    if (!Object.keys(value).length && !rawIssues.length) return undefined

    // A body that is one string has no key that could give it away.
    const hasNoKeys = typeof body === 'string' || isSecretRequest(label, masking)
    const redactor = createRedactor(masking, {
      nodes: [node],
      maskedStrings: hasNoKeys && masking.redact ? 'all' : undefined,
    })
    const options = { node, redactor, locate: locator(value), maxIssues: MAX_MARKS }
    const explained = explain(rawIssues, options)
    const paths = explained.map(({ rawIssue }) => rawIssue.path)
    const faults = explained.map(({ issue, sentence: { expected } }) => ({
      path: issue.path,
      text: expected ? `expected ${expected}` : issue.message,
    }))
    return {
      data: { ...takeSnapshot(value, paths, redactor), faults },
      checkedBy: checked?.subject,
    }
  }
}
