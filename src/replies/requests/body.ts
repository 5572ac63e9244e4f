// The latest body of an endpoint as the panel shows it: masked, capped, and with its faults marked.
import { createRedactor, followPath, type Redactor } from '../../explain/redactor.js'
import { isSecretKey, isSecretRequest, type Masking } from '../../explain/secret-keys.js'
import type { ShownBody } from '../../guard/coverage.js'
import type { LoggedViolation } from '../../report/log.js'
import { storageKeyOf } from '../../report/origin.js'
import { takeSnapshot } from '../../report/snapshot.js'
import type { Key } from '../../schema/node.js'
import type { Payload } from '../payloads/payload.js'
import type { Endpoint, NotedCheck } from './endpoint.js'

type Mark = ShownBody['faults'][number]

/** A type's redactor, and the keys that are still to be followed before it applies. */
interface Pending {
  redactor: Redactor
  ahead: Key[]
}

/** Masks what `base` does, and whatever one of the types marks as secret in its part of the body. */
function withTypes(base: Redactor, types: Pending[]): Redactor {
  if (!types.length) return base
  const here = types.filter(({ ahead }) => !ahead.length).map(({ redactor }) => redactor)
  return {
    hides: (value) => [base, ...here].some((each) => each.hides(value)),
    maskText: base.maskText,
    showKey: (key) =>
      [base, ...here].map((each) => each.showKey(key)).find((shown) => shown !== key) ?? key,
    at(key, container) {
      const onward = types.flatMap(({ redactor, ahead: [next, ...ahead] }) => {
        if (next === undefined) return [{ redactor: redactor.at(key, container), ahead }]
        // The type of one row is that of all.
        const leadsOn = next === key || (typeof next === 'number' && typeof key === 'number')
        return leadsOn ? [{ redactor, ahead }] : []
      })
      return withTypes(base.at(key, container), onward)
    },
  }
}

function pendingOf(
  { node, place: { path = [], wrapping = [] } }: NotedCheck,
  masking: Masking,
): Pending {
  const { redactor } = followPath(createRedactor(masking, { nodes: [node] }), wrapping)
  return { redactor, ahead: path }
}

function wordsFor({ violation, sentences }: LoggedViolation, index: number): string {
  const expected = sentences[index]?.expected
  return expected ? `expected ${expected}` : (violation.issues[index]?.message ?? '')
}

/** A repeat has no words of its own. It takes those of the same mistake, perhaps in another row. */
function notedMarks({ faults }: Payload, entries: LoggedViolation[]): Mark[] {
  return faults.flatMap(({ violation: { id }, rule, issuePath, path }) => {
    const entry = entries.find(({ violation }) => violation.id === id)
    if (!entry) return []
    const index = entry.violation.issues.findIndex(
      (issue, at) =>
        issue.rule === rule &&
        issue.path.length === issuePath.length &&
        issue.path.every(
          (key, level) =>
            key === issuePath[level] ||
            typeof key === 'number' ||
            entry.lies[at]?.mapLevels.includes(level),
        ),
    )
    // An issue that the violation lacks has been ignored.
    return index < 0 ? [] : [{ path, text: wordsFor(entry, index) }]
  })
}

/** What a store or an argument has met, and traced back to this very body. */
function tracedMarks({ time, violations }: Payload, entries: LoggedViolation[]): Mark[] {
  return entries.flatMap((entry) => {
    const {
      id,
      origin,
      firstSeen,
      cause,
      issues: [issue],
    } = entry.violation
    const isNoted = violations.some((each) => each.id === id)
    if (!origin?.path || !issue || cause || isNoted || firstSeen < time) return []
    const missing = issue.rule === 'required' ? issue.path.slice(-1) : []
    return [{ path: [...origin.path, ...missing], text: wordsFor(entry, 0) }]
  })
}

/** By its path, as `POST /oauth/token` is, or by a function that reads it, such as `refreshToken`. */
function isNamedForSecret({ kind, label, checks }: Endpoint, masking: Masking): boolean {
  const readers = Array.from(checks.values(), ({ shown }) => shown.subject.split('.').at(-1)!)
  if (readers.some((name) => isSecretKey(name, masking))) return true
  return kind === 'request' && isSecretRequest(label, masking)
}

/** @param entries The endpoint's violations that are not mended. */
export function showBody(
  value: unknown,
  {
    payload,
    endpoint,
    entries,
    masking,
  }: { payload: Payload; endpoint: Endpoint; entries: LoggedViolation[]; masking: Masking },
): ShownBody {
  const base = createRedactor(masking, {
    key: storageKeyOf(payload.source),
    nodes: [],
    maskedStrings: isNamedForSecret(endpoint, masking) ? 'all' : undefined,
  })
  const types = Array.from(endpoint.checks.values(), (check) => pendingOf(check, masking))
  const redactor = withTypes(base, types)
  const marks = [...notedMarks(payload, entries), ...tracedMarks(payload, entries)]
  const distinct = [...new Map(marks.map((mark) => [JSON.stringify(mark), mark])).values()]
  const snapshot = takeSnapshot(
    value,
    distinct.map(({ path }) => path),
    redactor,
  )
  const faults = distinct.map(({ path, text }) => ({
    path: followPath(redactor, path).shownPath,
    text,
  }))
  return { ...snapshot, faults }
}
