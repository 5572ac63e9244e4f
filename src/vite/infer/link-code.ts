import MagicString from 'magic-string'
import type { Positions } from '../../infer/parser.js'
import type { ReplyPosition } from '../../infer/replies/positions.js'
import type { StorePosition } from '../../infer/stores/positions.js'

interface LinkOptions {
  /** The key of a store's or a site's types. Nothing, if it is known to have none. */
  keyOf(name: string): string | undefined
  runtimeId: string
}

/** Code to put around a part of the file. */
interface Wrapping {
  start: number
  end: number
  before: string
  after: string
  /** The export of the runtime module that it calls. */
  helper: string
}

/** The variable in which an API function keeps the stack of its caller. */
const CALLER = '__storeguard_caller'

/** Adds the calls of the runtime module to a file. No line moves. */
export function linkCode(code: string, positions: Positions, options: LinkOptions): MagicString {
  function quotedKey(name: string): string | undefined {
    const key = options.keyOf(name)
    // In a component, "</script>" in a string would end the block.
    return key && JSON.stringify(key).replaceAll('<', '\\u003c')
  }
  const wrappings = [
    ...positions.stores.flatMap((store) => wrapStore(store, quotedKey(store.name))),
    ...positions.replies.flatMap((reply) => wrapReply(reply, quotedKey)),
  ]
  const text = new MagicString(code)
  if (!wrappings.length) return text

  const helpers = [...new Set(wrappings.map(({ helper }) => helper))].join(', ')
  text.appendLeft(positions.importOffset, `import { ${helpers} } from '${options.runtimeId}';`)
  // Outer parts first. Among equal ones the order stays: a body, its result, the call in that.
  wrappings.sort((a, b) => a.start - b.start || b.end - a.end)
  for (const { start, before } of wrappings) text.appendRight(start, before)
  for (const { end, after } of wrappings.reverse()) text.appendLeft(end, after)
  return text
}

/** Passes the arguments through the runtime module, and hands over a setup function's variables. */
function wrapStore(store: StorePosition, key: string | undefined): Wrapping[] {
  if (!key) return []
  const { argumentsStart: start, argumentsEnd: end, variables } = store
  const link = { start, end, before: `...__storeguard_link(${key}, `, after: ')' }
  const wrappings = [{ ...link, helper: '__storeguard_link' }]
  if (variables?.names.length) {
    const { offset, names } = variables
    const before = `;__storeguard_keep(${key}, { ${names.join(', ')} });`
    wrappings.push({ start: offset, end: offset, before, after: '', helper: '__storeguard_keep' })
  }
  return wrappings
}

function wrapReply(
  { id, values, body, within, response }: ReplyPosition,
  quotedKey: (id: string) => string | undefined,
): Wrapping[] {
  const key = quotedKey(id)
  if (!key) return []
  const fields: string[] = []
  if (body || (within && quotedKey(within))) fields.push(`caller: ${CALLER}`)
  if (response) fields.push(`response: ${response}`)
  const checks = values.map((span) => ({
    ...span,
    before: ` __storeguard_reply(${key}, (`,
    after: fields.length ? `), { ${fields.join(', ')} })` : '))',
    helper: '__storeguard_reply',
  }))
  if (!body) return checks

  const declaration = `const ${CALLER} = __storeguard_call(${key});`
  const around = body.isBlock
    ? { before: `;${declaration}`, after: '' }
    : { before: `{ ${declaration} return`, after: ' }' }
  return [{ start: body.start, end: body.end, ...around, helper: '__storeguard_call' }, ...checks]
}
