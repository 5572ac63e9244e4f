import { censuses } from '../../drift/checked.js'
import type { GuardContext } from '../../guard/context.js'
import type { TypesStatus } from '../../guard/coverage.js'
import { GLOBAL } from '../../guard/modes.js'
import type { Listener } from '../../report/listeners.js'
import type { Mode, Violation } from '../../report/violation.js'
import { toJsonSchema } from '../../schema/to-json-schema.js'
import type {
  ComponentsReport,
  Cursor,
  GuardRequest,
  GuardUpdate,
  RepliesReport,
  RuleReport,
  StoreReport,
  TypeReport,
} from '../protocol.js'
import { download } from './downloads.js'
import { requestFix } from './fixes.js'
import type { Endpoint } from './hook.js'
import { editIgnoreFile, ignoreFileState } from './ignore-file.js'
import { toLogEntry } from './log-entry.js'
import { listOverrides, restorePins, savePins } from './pins.js'

/** Answers the panel for one guard. */
export class GuardEndpoint implements Endpoint {
  visible = false
  private knownId?: string
  /** A panel whose cursor has reached this revision has the violation, and needs only its count. */
  private readonly firstSentAt = new WeakMap<Violation, number>()

  constructor(
    private readonly context: GuardContext,
    private readonly name: string,
  ) {}

  /** Made late, since some edge runtimes refuse random numbers while modules load. */
  get id(): string {
    this.knownId ??= Math.random().toString(36).slice(2)
    return this.knownId
  }

  get listeners(): Set<Listener> {
    return this.context.reporter.listeners
  }

  get typesStatus(): TypesStatus | undefined {
    return this.context.typesStatus
  }

  get mode(): Mode {
    return this.context.modes.of(GLOBAL)
  }

  show(): void {
    this.visible = true
    restorePins(this.context, this.name)
  }

  /** Pins end here, since no panel could show or reset them. */
  hide(): void {
    this.visible = false
    const { modes } = this.context
    for (const scope of [...modes.pinned.keys()]) modes.set(scope, undefined, modes.pinned)
  }

  /**
   * Without echoes, it is what the launcher shows: the faults that are still to be mended. An echo
   * whose cause is mended or has left the log stands on its own, and is counted.
   */
  count({ withoutEchoes = false } = {}): number {
    const { log } = this.context.reporter
    if (!withoutEchoes) return log.entries.size
    const open = Array.from(log.entries.values(), ({ violation }) => violation).filter(
      ({ mended }) => !mended,
    )
    const ids = new Set(open.map(({ id }) => id))
    return open.filter(({ cause }) => !cause || !ids.has(cause)).length
  }

  /** It does not settle pending checks: at a breakpoint, that would validate half-made state. */
  update(cursor?: Cursor): GuardUpdate {
    const { modes, reporter } = this.context
    const { entries, generation, revision, removedAt, dropped } = reporter.log
    const since = cursor?.generation === generation ? cursor.revision : 0
    const [first] = entries.values()
    const update: GuardUpdate = {
      id: this.id,
      name: this.name,
      mode: this.mode,
      fromApp: listOverrides(modes.fromApp),
      pinned: listOverrides(modes.pinned),
      dropped,
      ignoreFile: ignoreFileState(reporter.ignored),
      typesStatus: this.typesStatus,
      generation,
      revision,
      oldest: first ? Number(first.violation.id) : null,
      entries: [],
      repeats: [],
    }
    if (removedAt > since) update.kept = Array.from(entries.values(), (each) => each.violation.id)
    for (const entry of since === revision ? [] : entries.values()) {
      if (entry.revision <= since) continue
      const { violation } = entry
      const { id, count, lastSeen, mode, mended } = violation
      if (!this.firstSentAt.has(violation)) this.firstSentAt.set(violation, entry.revision)
      if (this.firstSentAt.get(violation)! > since) update.entries.push(toLogEntry(entry))
      else update.repeats.push({ id, count, lastSeen, mode, mended })
    }
    return update
  }

  answer(request: GuardRequest): unknown {
    const { resolver, modes, reporter, replies } = this.context
    switch (request.type) {
      case 'clear':
        reporter.log.clear()
        return true
      case 'pin':
        modes.set(String(request.scope), request.mode ?? undefined, modes.pinned)
        return savePins(this.context, this.name)
      case 'stores':
        return this.stores()
      case 'replies':
        return this.replies()
      case 'components':
        return this.components()
      case 'endpoints':
        return replies.requests?.list() ?? []
      case 'endpoint':
        return replies.requests?.details(request.label) ?? null
      case 'suggest-type':
        return replies.requests?.suggestType(request.label) ?? null
      case 'drift':
        return censuses.get(this.context)?.report() ?? null
      case 'rules':
        return reporter.ignored.rules.map(({ rule, source, hits }): RuleReport => ({
          rule,
          source,
          hits,
        }))
      case 'edit-rules':
        return editIgnoreFile(reporter.ignored, request.edit)
      case 'fix':
        return requestFix(request.request, request.ticket)
      case 'types':
        return resolver
          .list()
          .filter(({ isGenerated }) => !isGenerated)
          .map(({ name, address, source }): TypeReport => ({ name, address, origin: source }))
      case 'type':
        return toJsonSchema(resolver.resolve(String(request.address)).node)
      case 'schema': {
        const entry = [...reporter.log.entries.values()].find(
          (each) => each.violation.id === request.id,
        )
        return entry?.node ? toJsonSchema(entry.node) : null
      }
      case 'fetch':
        return download(request.url)
      default:
        throw new TypeError('This page does not know the request. Update its storeguard package.')
    }
  }

  private replies(): RepliesReport {
    const { modes, replies } = this.context
    return {
      mode: modes.of('replies'),
      checked: Array.from(replies.checked.values(), (check) => ({
        ...check,
        mode: modes.of(check.subject),
      })),
      unchecked: (replies.requests?.list() ?? [])
        .filter(({ kind, isGap }) => kind === 'request' && isGap)
        .map(({ label, unchecked }) => ({ label, count: unchecked })),
    }
  }

  private components(): ComponentsReport {
    const { modes, components } = this.context
    return {
      mode: modes.of('props'),
      components: Array.from(components.values(), (component) => {
        const mode = modes.of(`props.${component.name}`)
        return { ...component, mode: component.advisory && mode === 'throw' ? 'warn' : mode }
      }),
    }
  }

  private stores(): StoreReport[] {
    const { modes, stores } = this.context
    return Array.from(stores.values(), (store) => ({
      ...store,
      mode: modes.of(store.id),
      budget: Number.isFinite(store.budget) ? store.budget : null,
      members: store.members.map((member) => ({
        ...member,
        mode: modes.of(member.kind === 'state' ? store.id : `${store.id}.${member.name}`),
      })),
    }))
  }
}
