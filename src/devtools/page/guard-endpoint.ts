import type { Sentence } from '../../explain/mismatch.js'
import { showPath } from '../../explain/words.js'
import type { GuardContext } from '../../guard/context.js'
import { GLOBAL } from '../../guard/modes.js'
import type { LoggedViolation } from '../../report/log.js'
import type { Listener } from '../../report/listeners.js'
import type { Violation } from '../../report/violation.js'
import { toJsonSchema } from '../../schema/to-json-schema.js'
import type {
  Cursor,
  GuardRequest,
  GuardUpdate,
  LogEntry,
  StoreReport,
  TypeReport,
} from '../protocol.js'
import { download } from './downloads.js'
import type { Endpoint } from './hook.js'
import { listOverrides, restorePins, savePins } from './pins.js'

/** What a sentence says beyond expected and actual, such as a spelling or zod's own message. */
function adviceIn({ expected = '', text, advice }: Sentence): string | undefined {
  return [advice, text]
    .find((words) => words && words !== 'missing' && !words.includes(expected))
    ?.trim()
}

function toLogEntry({ violation, sentences, gaps }: LoggedViolation): LogEntry {
  const { kind, issues } = violation
  const isOneArgument = issues.every(({ path }) => path[0] === issues[0]!.path[0])
  const comparisons = sentences.map((sentence, index) => {
    const { expected = '', actual = '' } = sentence
    const { path } = issues[index]!
    const inner = showPath(kind === 'argument' ? path.slice(1) : path)
    const outer =
      kind === 'argument' && !(isOneArgument && inner) && `argument ${Number(path[0]) + 1}`
    return {
      place: [outer, inner].filter(Boolean).join(', '),
      expected,
      actual,
      advice: adviceIn(sentence),
    }
  })
  return { violation, comparisons, gaps }
}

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
    return (this.knownId ??= Math.random().toString(36).slice(2))
  }

  get listeners(): Set<Listener> {
    return this.context.reporter.listeners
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

  count(): number {
    return this.context.reporter.log.entries.size
  }

  /** It does not settle pending checks: at a breakpoint, that would validate half-made state. */
  update(cursor?: Cursor): GuardUpdate {
    const { modes, reporter } = this.context
    const { entries, generation, revision, dropped } = reporter.log
    const since = cursor?.generation === generation ? cursor.revision : 0
    const [first] = entries.values()
    const update: GuardUpdate = {
      id: this.id,
      name: this.name,
      mode: modes.of(GLOBAL),
      fromApp: listOverrides(modes.fromApp),
      pinned: listOverrides(modes.pinned),
      dropped,
      generation,
      revision,
      oldest: first ? Number(first.violation.id) : null,
      entries: [],
      repeats: [],
    }
    for (const entry of since === revision ? [] : entries.values()) {
      if (entry.revision <= since) continue
      const { violation } = entry
      const { id, count, lastSeen, mode } = violation
      if (!this.firstSentAt.has(violation)) this.firstSentAt.set(violation, entry.revision)
      if (this.firstSentAt.get(violation)! > since) update.entries.push(toLogEntry(entry))
      else update.repeats.push({ id, count, lastSeen, mode })
    }
    return update
  }

  answer(request: GuardRequest): unknown {
    const { resolver, modes, reporter } = this.context
    switch (request.type) {
      case 'clear':
        reporter.log.clear()
        return true
      case 'pin':
        modes.set(String(request.scope), request.mode ?? undefined, modes.pinned)
        return savePins(this.context, this.name)
      case 'stores':
        return this.stores()
      case 'types':
        return resolver
          .list()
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
