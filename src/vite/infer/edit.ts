// The one edit that puts a check into the app's code. `src/inferred/taps.ts` is its other end.
import MagicString from 'magic-string'
import type { Places } from '../../infer/places/find.js'
import type { Body, ReplyPlace, Tapped } from '../../infer/places/replies.js'
import type { StorePlace } from '../../infer/places/stores.js'
import { tapId, type TapRole } from '../../inferred/messages.js'
import type { Span } from '../../syntax/nodes.js'

/** Code that has this in it has been edited. */
export const TAP = '(globalThis.__storeguard?.tap ?? ((value) => value))'

/** The variable in which an API function keeps the stack of its caller. */
const CALLER = '__storeguard_caller'

interface EditOptions {
  app: string
  /** The file's path from the root. */
  file: string
  infersStores: boolean
}

/** Code to put around a part of the file. */
interface Wrapping extends Span {
  before: string
  after: string
}

type IdOf = (role: TapRole, name: string) => string

/** Adds a tap at each of the places. No line moves. */
export function addTaps(code: string, places: Places, options: EditOptions): MagicString {
  const { app, file } = options
  const infersStores = options.infersStores && places.lang !== 'js'
  // In a component, "</script>" in a string would end the block.
  const idOf: IdOf = (role, name) =>
    JSON.stringify(tapId({ role, app, file, name })).replaceAll('<', '\\u003c')
  // In a build, a function without a type has no tap, and so no stack for the calls in it.
  const functions = new Set(places.replies.map(({ name }) => name))
  const wrappings = [
    ...places.stores.flatMap((store) => tapStore(store, idOf, { code, isInferred: infersStores })),
    ...places.replies.flatMap((reply) => tapReply(reply, idOf, functions)),
  ]

  const text = new MagicString(code)
  // Outer parts first. Among equal ones the order stays: a body, its result, the call in that.
  const isEmpty = ({ start, end }: Span): number => Number(start === end)
  wrappings.sort((a, b) => a.start - b.start || isEmpty(b) - isEmpty(a) || b.end - a.end)
  for (const { start, before } of wrappings) text.appendRight(start, before)
  for (const { end, after } of wrappings.reverse()) text.appendLeft(end, after)
  return text
}

function statementAt(offset: number, statement: string): Wrapping {
  return { start: offset, end: offset, before: `;${statement};`, after: '' }
}

function tapAround(value: Tapped, ...rest: string[]): Wrapping {
  const [open, close] = value.needsBrackets ? '()' : ['', '']
  // The space is for `return"a"`, and the like.
  const before = `${value.startsStatement ? ';' : ' '}${TAP}(${open}`
  return { ...value, before, after: `${close}, ${rest.join(', ')})` }
}

/** Runs a statement as a function begins. */
function atEntry({ entry, ...body }: Body, statement: string): Wrapping {
  if (entry !== undefined) return statementAt(entry, statement)
  return { ...body, before: `{ ${statement}; return `, after: ' }' }
}

/** The call itself stays as it is written, since other plugins look for it. */
function tapStore(
  store: StorePlace,
  idOf: IdOf,
  { code, isInferred }: { code: string; isInferred: boolean },
): Wrapping[] {
  const id = idOf(isInferred ? 'store' : 'definition', store.name)
  // Right at the bracket, so that the tap's stack has the line on which the call begins.
  const start = code.indexOf('(', store.arguments.start) + 1
  const link = { ...store.arguments, start, before: `...${TAP}([`, after: `], ${id})` }
  const { called = [], offset = 0 } = store.variables ?? {}
  if (!isInferred || !called.length) return [link]
  const variables = `{ ${called.map(({ name }) => name).join(', ')} }`
  return [link, statementAt(offset, `${TAP}(${variables}, ${idOf('variables', store.name)})`)]
}

function tapReply(place: ReplyPlace, idOf: IdOf, functions: Set<string>): Wrapping[] {
  const id = idOf('reply', place.name)
  const caller = `caller: ${CALLER}`
  if (place.is === 'function') {
    return [
      atEntry(place.body, `const ${CALLER} = ${TAP}(undefined, ${idOf('enter', place.name)})`),
      ...place.results.map((result) => tapAround(result, id, `{ ${caller} }`)),
    ]
  }
  const extras = [
    ...(place.within && functions.has(place.within) ? [caller] : []),
    ...(place.response ? [`response: ${place.response}`] : []),
  ]
  return [tapAround(place.value, id, ...(extras.length ? [`{ ${extras.join(', ')} }`] : []))]
}
