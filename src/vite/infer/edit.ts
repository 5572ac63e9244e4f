// The one edit that puts a check into the app's code. `src/inferred/taps.ts` is its other end.
import MagicString from 'magic-string'
import type { ComponentPlace } from '../../infer/places/components.js'
import type { Places } from '../../infer/places/find.js'
import type { Tapped } from '../../infer/places/expressions.js'
import type { Body, ReplyPlace } from '../../infer/places/replies.js'
import type { Binding, RequestPlace } from '../../infer/places/requests.js'
import type { StorePlace } from '../../infer/places/stores.js'
import { tapId, type TapRole, type TemplateTags } from '../../inferred/messages.js'
import type { Span } from '../../syntax/nodes.js'

/** Code that has this in it has been edited. */
export const TAP = '(globalThis.__storeguard?.tap ?? ((value) => value))'

/** The variable in which an API function keeps the stack of its caller. */
const CALLER = '__storeguard_caller'

/** The name under which a file with components imports Vue, to hand it to their taps. */
const VUE = '__storeguard_vue'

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
  /** It makes a block, which cannot stand inside another wrapping of the same part. */
  isOutermost?: boolean
  startsStatement?: boolean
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
    ...tapComponents(places.components, idOf),
    ...places.stores.flatMap((store) => tapStore(store, idOf, { code, isInferred: infersStores })),
    ...places.requests.map((request) => tapArguments(request, idOf)),
    ...places.replies.flatMap((reply) => tapReply(reply, idOf, functions)),
  ]

  const text = new MagicString(code)
  // Outer parts first. Among equal ones the order stays: a body, its result, the call in that.
  const isEmpty = ({ start, end }: Span): number => Number(start === end)
  wrappings.sort(
    (a, b) =>
      a.start - b.start ||
      isEmpty(b) - isEmpty(a) ||
      b.end - a.end ||
      Number(!a.isOutermost) - Number(!b.isOutermost),
  )
  // Several taps may begin one statement, as in a chain of calls. One semicolon goes before them all.
  const statements = wrappings.filter((each) => each.startsStatement).map(({ start }) => start)
  for (const start of new Set(statements)) text.appendRight(start, ';')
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
  return { ...value, before: ` ${TAP}(${open}`, after: `${close}, ${rest.join(', ')})` }
}

/** Runs a statement as a function begins. */
function atEntry({ entry, ...body }: Body, statement: string): Wrapping {
  if (entry !== undefined) return statementAt(entry, statement)
  // An expression may get several, of which only an API function's declares anything.
  if (!statement.startsWith('const')) return { ...body, before: `(${statement}, `, after: ')' }
  return { ...body, before: `{ ${statement}; return `, after: ' }', isOutermost: true }
}

/** A macro and the argument of `defineComponent` stay as they are written, for compilers to read. */
function tapComponents(components: ComponentPlace[], idOf: IdOf): Wrapping[] {
  if (!components.length) return []
  const taps = components.map(({ name, statement, start }): Wrapping => {
    const tap = `${TAP}(${VUE}, ${idOf('props', name)})`
    if (start.in === 'script') return statementAt(statement, tap)
    if (start.in === 'function') return atEntry(start.body, tap)
    const { offset } = start
    return { start: offset, end: offset, before: ` beforeCreate() { ${tap} },`, after: '' }
  })
  const first = Math.min(...components.map(({ statement }) => statement))
  return [statementAt(first, `import * as ${VUE} from 'vue'`), ...taps]
}

/**
 * What goes at the end of a compiled `.vue` file. In its script, it would turn each edit to the template
 * into one that resets the component's state.
 */
export function templateTap(app: string, template: TemplateTags): string {
  const id = tapId({ role: 'template', app, file: template.file, name: '' })
  return `\n;${TAP}(${JSON.stringify(template)}, ${JSON.stringify(id)});`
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

/** Code that puts an argument together again from the variables that it was taken apart into. */
function codeOf(binding: Binding): string {
  if (binding.is !== 'pattern') return binding.is === 'variable' ? binding.name : 'void 0'
  const members = binding.members.map(([key, each]) => `${JSON.stringify(key)}: ${codeOf(each)}`)
  return `{ ${[...members, ...(binding.rest ? [`...${binding.rest.name}`] : [])].join(', ')} }`
}

function tapArguments({ name, body, parameters, rest }: RequestPlace, idOf: IdOf): Wrapping {
  const args = [...parameters.map(codeOf), ...(rest ? [`...${rest.name}`] : [])]
  return atEntry(body, `${TAP}([${args.join(', ')}], ${idOf('arguments', name)})`)
}

function tapReply(place: ReplyPlace, idOf: IdOf, functions: Set<string>): Wrapping[] {
  const { name } = place
  /** The tap's last argument, if there is anything to say. */
  function extras(fields: Record<string, string | false | undefined>): string[] {
    const given = Object.entries(fields).filter(([, code]) => code)
    return given.length ? [`{ ${given.map((field) => field.join(': ')).join(', ')} }`] : []
  }
  switch (place.is) {
    case 'function':
      return [
        atEntry(place.body, `const ${CALLER} = ${TAP}(0, ${idOf('enter', name)})`),
        ...place.results.map(({ response, ...result }) =>
          tapAround(
            result,
            idOf('reply', name),
            ...extras({ caller: CALLER, isResult: 'true', response }),
          ),
        ),
      ]
    case 'parameter':
      return [atEntry(place.body, `${TAP}(${place.variable.name}, ${idOf('value', name)})`)]
    case 'call':
    case 'value':
      return [tapAround(place.value, idOf(place.is, name), ...(place.holder ? [place.holder] : []))]
    default: {
      const caller = functions.has(place.within ?? '') && CALLER
      return [
        tapAround(
          place.value,
          idOf('reply', name),
          ...extras({ caller, response: place.response }),
        ),
      ]
    }
  }
}
