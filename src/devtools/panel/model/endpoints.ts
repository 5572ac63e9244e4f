// What the Requests tab asks the page for, and how it words the answers.
import { useTimeoutPoll } from '@vueuse/core'
import * as v from 'valibot'
import { computed, shallowRef, watch, type ComputedRef, type Ref, type ShallowRef } from 'vue'
import type { EndpointDetails, EndpointSummary, SuggestedType } from '../../../guard/coverage.js'
import { countFaults } from './listing.js'
import { amount, frame, gaps, path, repliesShape, text, time, type Shape } from './messages.js'
import { usePanel, type Panel } from './panel.js'
import { useReports, type Report } from './reports.js'
import type { Row } from './row.js'

const POLL_MS = 700

const endpointsShape: Shape<EndpointSummary[]> = v.array(
  v.object({
    kind: text as Shape<EndpointSummary['kind']>,
    label: text,
    count: amount,
    unchecked: amount,
    isGap: v.boolean(),
    status: v.optional(amount),
    format: text,
    lastSeen: v.optional(time),
    checks: v.array(
      v.object({
        subject: text,
        by: v.picklist(['type', 'route']),
        type: text,
        loose: v.optional(v.array(text)),
        declaredAt: v.optional(frame),
        count: amount,
      }),
    ),
    violations: v.array(text),
  }),
)

const body = v.object({ value: v.unknown(), gaps, faults: v.array(v.object({ path, text })) })

const detailsShape: Shape<EndpointDetails | null> = v.nullable(
  v.object({
    sent: v.optional(v.object({ data: body, checkedBy: v.optional(text) })),
    received: v.object({
      label: text,
      length: v.optional(amount),
      body: v.optional(body),
    }),
  }),
)

const suggestionShape: Shape<SuggestedType | null> = v.nullable(
  v.object({ text, complete: v.boolean() }),
)

export interface ListedEndpoint extends Report<EndpointSummary> {
  key: string
  /** Its violations. */
  rows: Row[]
  faultCount: number
}

const KIND_ORDER = ['request', 'message', 'storage']

/** By path before method, so that a row stays where it is, beside its like. */
function sortKey({ kind, label }: EndpointSummary): string {
  return `${KIND_ORDER.indexOf(kind)} ${label.replace(/^([A-Z]+) (.*)/, '$2 $1')}`
}

/** The endpoints of the chosen guards, kept current while a view shows them. */
export function useEndpoints(): ComputedRef<ListedEndpoint[] | undefined> {
  const { log, mutes } = usePanel()
  const endpoints = useReports('endpoints', endpointsShape, async ({ id }) => {
    // An older page tells only of its gaps.
    const { unchecked } = await log.connection.ask({ type: 'replies', guard: id }, repliesShape)
    return unchecked.map((gap): EndpointSummary => {
      const unknown = { format: 'json', checks: [], violations: [] }
      return { ...gap, ...unknown, kind: 'request', unchecked: gap.count, isGap: true }
    })
  })
  return computed(() => {
    const rowsByKey = new Map(log.rows.value.map((row) => [row.key, row]))
    return endpoints.value
      ?.map((endpoint) => {
        const { guard, label, violations } = endpoint
        const rows = violations.flatMap((id) => rowsByKey.get(`${guard.id}/${id}`) ?? [])
        const faultCount = countFaults(rows, mutes)
        return { ...endpoint, key: `${guard.id}/${label}`, rows, faultCount }
      })
      .sort((a, b) => sortKey(a).localeCompare(sortKey(b)))
  })
}

/**
 * An endpoint's latest exchange, or `null` if the page cannot tell. The page parses the body to
 * answer, so it is asked again only once the endpoint has changed.
 */
export function useDetails(
  endpoint: Readonly<Ref<ListedEndpoint>>,
): ShallowRef<EndpointDetails | null | undefined> {
  const { log, host } = usePanel()
  const details = shallowRef<EndpointDetails | null>()
  let isStale = true
  watch(
    () => {
      const { count, unchecked, format, checks, rows } = endpoint.value
      const faults = rows.map(({ violation: { id, count, mended } }) => [id, count, mended])
      return JSON.stringify([count, unchecked, format, checks, faults])
    },
    () => (isStale = true),
  )
  async function refresh(): Promise<void> {
    if (!isStale || host.isHidden?.()) return
    isStale = false
    const { guard, label } = endpoint.value
    details.value = await log.connection
      .ask({ type: 'endpoint', guard: guard.id, label }, detailsShape)
      .catch(() => null)
    // A reply's body comes some time after its head.
    const { received } = details.value ?? {}
    isStale ||= received !== undefined && !received.body && received.length === undefined
  }
  useTimeoutPoll(refresh, POLL_MS, { immediateCallback: true })
  return details
}

/** Rejects with the reason if there is none. */
export async function suggestType(
  { log }: Panel,
  { guard, label }: ListedEndpoint,
): Promise<SuggestedType> {
  const request = { type: 'suggest-type', guard: guard.id, label } as const
  const suggestion = await log.connection.ask(request, suggestionShape)
  if (!suggestion) throw new Error('the page has kept no JSON body of a success.')
  return suggestion
}

export function isLoose({ checks }: EndpointSummary): boolean {
  return checks.some(({ loose }) => loose?.length)
}

const FORMATS = new Map([
  ['html', 'HTML'],
  ['text', 'text'],
  ['empty', 'no body'],
  ['other', 'not JSON'],
])

/** What came last, if that was no JSON. */
export function showFormat({ format }: EndpointSummary): string | undefined {
  return FORMATS.get(format)
}
