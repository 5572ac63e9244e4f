// Keeps a page's types up to date, over the socket of Vite's hot updates.
import type { GuardContext } from '../guard/context.js'
import type { TypesStatus } from '../guard/coverage.js'
import type { AppTypes } from './app-types.js'
import { LateChecks } from './late-checks.js'
import { Mending } from './mending.js'
import { EVENTS, type TypesUpdate } from './messages.js'

interface Connection {
  /** `import.meta.hot`. */
  hot?: {
    on(event: string, listener: (update: TypesUpdate & { since: number }) => void): void
    send(event: string, data: object): void
  }
  /** Answers with a `TypesUpdate` of the whole app, once the types have been read. */
  waitUrl: string
  /** Imports the module that has the same. */
  importTypes(): Promise<unknown>
}

/** A slow image must not hold the types up for long. */
const LONGEST_LOAD_MS = 2000
const SOCKET_PATIENCE_MS = 3000

function statusOf(types: AppTypes, late: LateChecks): TypesStatus {
  const { problems, compilerFailed } = types.latest
  const reading = [...types.loaded.values()].flatMap(({ isPending, path }) =>
    isPending ? path : [],
  )
  const isReading = reading.length > 0 || types.latest.isReading || types.latest.version < 0
  const state = problems.length ? 'unavailable' : isReading ? 'reading' : 'current'
  return {
    state,
    reading,
    problems,
    skipped: late.skipped,
    ...(compilerFailed && { compilerFailed }),
  }
}

/** Checks what has waited for the types, and what an edit to them may have made right or wrong. */
function checkWhenSettled(types: AppTypes): LateChecks {
  const { reporter } = types.context
  const late = new LateChecks()
  const mending = new Mending(reporter.log)
  let problemsBefore = 0
  reporter.onReport = (entry, draft) => mending.remember(entry, draft)
  types.page = {
    late,
    beforeChange: () => mending.beforeChange(),
    afterUpdate() {
      const { unread, hasCompiler, problems } = types.latest
      // All in one go, since a value may have passed through several files.
      if (hasCompiler && unread.length > 0) return
      mending.afterChange({ hasLostTypes: problems.length > problemsBefore })
      problemsBefore = problems.length
      late.run()
      types.notify()
    },
  }
  return late
}

/** A late check cannot throw, and a test may be over by then. */
function reasonToWait({ modes }: GuardContext): 'test' | 'throw' | undefined {
  if ('__storeguard_test__' in globalThis) return 'test'
  return [...modes.pinned.values()].includes('throw') ? 'throw' : undefined
}

/**
 * Only a blocking request holds up the scripts that follow this one. A top-level `await` would not,
 * and would change the order in which the app's modules run.
 */
function waitForTypes(types: AppTypes, url: string): void {
  try {
    const request = new XMLHttpRequest()
    request.open('GET', url, false)
    request.setRequestHeader('Accept', 'application/json')
    request.send()
    types.receive(JSON.parse(request.responseText))
  } catch {
    // The types then come over the socket.
  }
}

/** Until then, the compiler would only take processor time from Vite and the browser. */
function whenLoaded(work: () => void): void {
  if (typeof document === 'undefined' || document.readyState === 'complete') return work()
  const timer = setTimeout(start, LONGEST_LOAD_MS)
  addEventListener('load', start)
  function start(): void {
    clearTimeout(timer)
    removeEventListener('load', start)
    work()
  }
}

export function followDevServer(types: AppTypes, { hot, waitUrl, importTypes }: Connection): void {
  const { context } = types
  const late = checkWhenSettled(types)
  Object.defineProperty(context, 'typesStatus', {
    configurable: true,
    get: () => statusOf(types, late),
  })
  const reason = reasonToWait(context)
  const wait = (): void => waitForTypes(types, `${waitUrl}?for=${reason}`)
  if (reason) wait()
  // That was for the files of the tsconfig. A test may leave the page before a late check of another.
  if (reason === 'test' && types.page) types.page.onUnreadFile = wait

  /** The version up to which the socket has brought every change. */
  let since = -1
  const ask = (): void => hot?.send(EVENTS.wanted, { since })
  hot?.on(EVENTS.update, (update) => {
    if (update.since > since) return since < 0 ? undefined : ask()
    since = Math.max(since, update.version)
    types.receive(update)
  })
  whenLoaded(() => {
    ask()
    // A proxy in front of the dev server may not pass the socket on.
    setTimeout(() => since < 0 && importTypes().catch(() => {}), SOCKET_PATIENCE_MS)
  })
}
