import MagicString from 'magic-string'
import type { Analysis } from '../../infer/analysis.js'
import type { StoreCall } from '../../infer/calls.js'

const HELPER = '__storeguard_typed'

/** As JSON, it parses faster, and a key such as `__proto__` stays a key. */
function literal(value: unknown): string {
  return `JSON.parse(${JSON.stringify(JSON.stringify(value))})`
}

/** The part of the generated module that changes when a type does. */
export function payloadOf({ documents, contracts }: Analysis, precompiled: boolean): string {
  return literal({ documents: precompiled ? [] : documents, contracts })
}

/**
 * The module that each store's file imports. It may run again, after an edit or under another id,
 * so what it knows is kept on the guard, where the newest version wins. `src/pinia/inferred.ts`
 * reads it from a store's options.
 */
export function runtimeModule(
  payload: string,
  version: number,
  { precompiled, live }: { precompiled: boolean; live: boolean },
): string {
  const reload = `
  for (const { uri } of app.documents) core.resolver.unload(uri)
  for (const { uri, document } of next.documents) core.resolver.load(document, { uri, inferred: true })`
  return `import { _t } from 'storeguard'
const KEY = Symbol.for('storeguard.inferred')
const core = _t[Symbol.for('storeguard.core')]
const app = (core[KEY] ??= { version: -1, documents: [], resolver: core.resolver })
if (app.version < ${version}) {
  const next = ${payload}${precompiled ? '' : reload}
  Object.assign(app, next, { version: ${version}, live: ${live} })
}
export default function typed(key, ...args) {
  const at = typeof args[1] === 'function' ? 2 : typeof args[0] === 'object' ? 0 : 1
  args[at] = { ...args[at], [KEY]: { app, key } }
  return args
}
${live ? 'if (import.meta.hot) import.meta.hot.accept()\n' : ''}`
}

/** Passes the arguments of each call through the runtime module, and moves no line. */
export function linkStores(
  code: string,
  calls: (StoreCall & { key: string })[],
  runtimeId: string,
): MagicString {
  const text = new MagicString(code)
  text.appendLeft(calls[0]!.statement.getStart(), `import ${HELPER} from '${runtimeId}';`)
  for (const { call, key } of calls) {
    // In a component, "</script>" in a string would end the block.
    const quoted = JSON.stringify(key).replaceAll('<', '\\u003c')
    text.appendLeft(call.arguments.pos, `...${HELPER}(${quoted}, `)
    text.appendLeft(call.end - 1, ')')
  }
  return text
}
