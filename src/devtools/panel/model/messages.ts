// The shape of all that the panel reads from a page or a file. Neither can be trusted.
import * as v from 'valibot'
import type { Got } from '../../../explain/fields.js'
import type { IgnoreRule } from '../../../report/ignore/rule.js'
import type { Origin } from '../../../report/origin.js'
import type { Mode, Violation } from '../../../report/violation.js'
import type {
  ComponentsReport,
  Download,
  LogEntry,
  RepliesReport,
  RuleReport,
  StoreReport,
} from '../../protocol.js'

export const MODES: Record<Mode, string> = { warn: 'Warn', throw: 'Throw', bypass: 'Bypass' }

export const KINDS: Violation['kind'][] = [
  'argument',
  'return',
  'state',
  'getter',
  'value',
  'this',
  'prop',
  'port',
  'schema',
]

const LATEST_DATE = 8.64e15

export type Shape<T> = v.GenericSchema<unknown, T>

export const text = v.string()
export const amount = v.pipe(v.number(), v.finite(), v.minValue(0))
export const time = v.pipe(amount, v.maxValue(LATEST_DATE))
const mode = v.picklist(Object.keys(MODES) as Mode[])
export const path = v.array(v.union([text, v.number()]))
const position = { file: text, line: amount, column: amount }
export const frame = v.object({ fn: v.optional(text), ...position })
export const gaps = v.array(
  v.object({ path, reason: v.picklist(['masked', 'elided', 'not JSON']) }),
)
const counts = { checks: amount, violations: amount, ms: amount }
const got = v.optional(text as Shape<Got>)
const ignoreRule: Shape<IgnoreRule> = v.object({
  field: v.optional(text),
  subject: v.optional(text),
  file: v.optional(text),
  kind: v.optional(text as Shape<Violation['kind']>),
  path: v.optional(text),
  exact: v.optional(v.boolean()),
  got,
  rule: v.optional(text),
  values: v.optional(v.array(v.union([text, v.number(), v.boolean(), v.null()]))),
  reason: v.optional(text),
})
const mended = v.optional(v.boolean())
const overrides = v.array(v.object({ scope: text, mode }))

const entryFields = {
  violation: v.object({
    id: text,
    // A later version may add a kind, which is then shown by its name.
    kind: text as Shape<Violation['kind']>,
    subject: text,
    action: v.optional(text),
    type: text,
    message: text,
    issues: v.array(v.object({ path, rule: text, message: text, field: v.optional(text) })),
    value: v.unknown(),
    stack: v.array(frame),
    cause: v.optional(text),
    origin: v.optional(
      v.object({
        kind: text as Shape<Origin['kind']>,
        label: text,
        status: v.optional(amount),
        path: v.optional(path),
        certain: v.boolean(),
        body: v.optional(text as Shape<Origin['body']>),
      }),
    ),
    declaredAt: v.optional(frame),
    mended,
    advisory: v.optional(v.boolean()),
    warnedByVue: v.optional(v.boolean()),
    mode,
    count: amount,
    firstSeen: time,
    lastSeen: time,
  }),
  comparisons: v.array(
    v.object({ place: text, expected: text, actual: text, advice: v.optional(text) }),
  ),
  gaps,
  variantLevels: v.optional(v.array(v.array(amount))),
  lies: v.optional(v.array(v.object({ got }))),
  fixTargets: v.optional(
    v.array(
      v.object({
        field: text,
        declaredAt: v.object(position),
        got: text,
        literal: v.optional(v.union([text, v.number(), v.boolean()])),
      }),
    ),
  ),
  file: v.optional(text),
  rules: v.optional(v.array(ignoreRule)),
}

export const entryShape: Shape<LogEntry> = v.object(entryFields)

export const answerShape = v.object({
  version: v.number(),
  result: v.optional(v.unknown()),
  error: v.optional(text),
})

export const pageShape = v.object({
  url: text,
  server: v.optional(
    v.object({ base: text, root: v.optional(text), projectRoot: v.optional(text) }),
  ),
  guards: v.array(
    v.object({
      id: text,
      name: text,
      mode,
      fromApp: overrides,
      pinned: overrides,
      dropped: amount,
      ignoreFile: v.optional(
        v.object({
          writable: v.boolean(),
          problem: v.optional(text),
          hasRules: v.optional(v.boolean()),
        }),
      ),
      typesStatus: v.optional(
        v.object({
          state: v.picklist(['reading', 'current', 'unavailable']),
          reading: v.array(text),
          problems: v.array(v.object({ cause: text, files: v.array(text) })),
          skipped: amount,
        }),
      ),
      generation: amount,
      revision: amount,
      oldest: v.nullable(amount),
      kept: v.optional(v.array(text)),
      // Checked one by one, so that a bad entry costs only its own row.
      entries: v.array(v.unknown()),
      repeats: v.array(v.object({ id: text, count: amount, lastSeen: time, mode, mended })),
    }),
  ),
})

export type PageMessage = v.InferOutput<typeof pageShape>

export const storesShape: Shape<StoreReport[]> = v.array(
  v.object({
    id: text,
    mode,
    tracked: amount,
    budget: v.nullable(amount),
    overBudget: v.boolean(),
    members: v.array(
      v.object({
        kind: v.picklist(['action', 'state', 'getter']),
        name: text,
        type: v.optional(text),
        inferred: v.optional(v.boolean()),
        isPrivate: v.optional(v.boolean()),
        loose: v.optional(v.array(text)),
        ...counts,
        mode,
      }),
    ),
  }),
)

export const repliesShape: Shape<RepliesReport> = v.object({
  mode,
  checked: v.array(
    v.object({
      subject: text,
      by: v.picklist(['type', 'route']),
      type: text,
      loose: v.optional(v.array(text)),
      ...counts,
      mode,
    }),
  ),
  unchecked: v.array(v.object({ label: text, count: amount })),
})

export const componentsShape: Shape<ComponentsReport> = v.object({
  mode,
  components: v.array(
    v.object({
      name: text,
      file: text,
      advisory: v.boolean(),
      gap: v.optional(text),
      mode,
      props: v.array(
        v.object({
          name: text,
          type: v.optional(text),
          loose: v.optional(v.array(text)),
          ...counts,
        }),
      ),
    }),
  ),
})

export const rulesShape: Shape<RuleReport[]> = v.array(
  v.object({ rule: ignoreRule, source: v.picklist(['file', 'option']), hits: amount }),
)

export const typesShape = v.array(v.object({ name: text, address: text, origin: text }))

export const schemaShape = v.object({
  schema: v.custom<Record<string, unknown>>(
    (value) => Object(value) === value,
    'Expected an object',
  ),
  complete: v.boolean(),
})

export type TypeSchema = v.InferOutput<typeof schemaShape>

export const downloadShape: Shape<Download> = v.union([
  v.object({ pending: v.literal(true) }),
  v.object({ text }),
  v.object({ failed: text }),
])

export const logFileShape = v.object({
  dropped: amount,
  schemas: v.array(schemaShape),
  entries: v.array(
    v.object({
      ...entryFields,
      page: text,
      guard: text,
      guardId: v.optional(text),
      sources: v.optional(v.array(v.nullable(v.object(position)))),
      schema: v.optional(amount),
    }),
  ),
})

export type LogFile = v.InferOutput<typeof logFileShape>
