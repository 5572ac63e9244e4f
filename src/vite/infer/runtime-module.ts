import { IMPORT_CONTEXT } from '../setup/module.js'

export const RUNTIME_ID = 'virtual:storeguard-inferred'

/** The events between the dev server and the runtime module. */
export const EVENTS = {
  /** To the page: `{ files }` whose types an edit has outdated. */
  outdated: 'storeguard:types-outdated',
  /** To the page: `{ version, json }`. */
  types: 'storeguard:types',
  /** From the page: the `{ version }` that it has, in case it connected too late for an event. */
  loaded: 'storeguard:types-loaded',
}

export interface RuntimeOptions {
  /** The `InferredTypes` as JSON, which parses faster than code and keeps a key such as `__proto__`. */
  json: string
  /** The module may run again, after an edit or under another id. The highest version wins. */
  version: number
  /** Then the types are compiled already, and no document is loaded. */
  precompiled: boolean
  /** Whether a dev server may send newer types. */
  live: boolean
  /** Whether replies are checked. */
  replies: boolean
}

/** Compiled validators are thrown away with a document, so those that are the same are left alone. */
const LOAD_DOCUMENTS = `
  const before = new Map(app.documents.map(({ uri, document }) => [uri, JSON.stringify(document)]))
  for (const { uri, document } of types.documents) {
    const text = before.get(uri)
    before.delete(uri)
    if (text && text === JSON.stringify(document)) continue
    context.resolver.unload(uri)
    context.resolver.load(document, { uri, inferred: true })
  }
  for (const uri of before.keys()) context.resolver.unload(uri)`

const CHECK_REPLIES = `
import { createReplyChecks } from 'storeguard/replies'
export const { __storeguard_call, __storeguard_reply } = (app.replyChecks ??= createReplyChecks(app, context))`

const FOLLOW_SERVER = `
if (import.meta.hot) {
  import.meta.hot.on('${EVENTS.outdated}', ({ files }) => __storeguard_change({ outdated: files }))
  import.meta.hot.on('${EVENTS.types}', ({ version, json }) => __storeguard_receive(version, json))
  import.meta.hot.send('${EVENTS.loaded}', { version: app.version })
}`

/**
 * The module that each file with a store or a reply imports. It keeps an `InferredApp` on the guard, and adds
 * a link to it to each store's options, where `src/pinia/inferred/link.ts` finds it.
 */
export function runtimeModule({
  json,
  version,
  precompiled,
  live,
  replies,
}: RuntimeOptions): string {
  return `${IMPORT_CONTEXT}
const KEY = Symbol.for('storeguard.inferred')
const app = (context[KEY] ??= {
  version: -1,
  documents: [],
  resolver: context.resolver,
  live: ${live},
  listeners: new Set(),
  variables: new Map(),
})

function __storeguard_change(fields) {
  Object.assign(app, fields)
  for (const listener of [...app.listeners]) listener()
}
function __storeguard_receive(version, json) {
  if (version < app.version || (version === app.version && !app.outdated.length)) return
  const types = JSON.parse(json)${precompiled ? '' : LOAD_DOCUMENTS}
  __storeguard_change({ ...types, version, outdated: [] })
}
__storeguard_receive(${version}, ${JSON.stringify(json)})

export function __storeguard_link(key, ...args) {
  const at = typeof args[1] === 'function' ? 2 : typeof args[0] === 'object' ? 0 : 1
  if (app.contracts[key] !== null) args[at] = { ...args[at], [KEY]: { app, key } }
  return args
}
export function __storeguard_keep(key, variables) {
  app.variables.set(key, variables)
}
${replies ? CHECK_REPLIES : ''}
${live ? FOLLOW_SERVER : ''}
`
}
