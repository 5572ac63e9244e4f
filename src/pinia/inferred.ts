import type { GuardContext } from '../guard/context.js'
import type { Type } from '../guard/types.js'
import { BOUND, type TypeResolver } from '../validate/type-resolver.js'
import type { Member } from './contract.js'

/** A type expression, and what the app's code calls that type. */
export type InferredType = [expression: string, label: string]

export interface InferredMember {
  /** The type or signature in words. */
  text: string
  loose?: string[]
  type?: InferredType
  args?: InferredType[]
  rest?: InferredType
  returns?: InferredType
  /** Of the parameters, which a minifier renames. They tell which arguments are secret. */
  names?: string[]
}

/** State and getters share `values`, since only the running store knows which a ref is. */
export type InferredContract = Record<'values' | 'actions', Record<string, InferredMember>>

/** What the Vite plugin's generated code keeps. It replaces the fields when a type is edited. */
interface InferredApp {
  /** That of `_t`. In a precompiled build it alone has the types, and `documents` is empty. */
  resolver: TypeResolver
  documents: { uri: string; document: object }[]
  contracts: Record<string, InferredContract>
  /** True under a dev server. */
  live: boolean
}

/** The generated code adds `{ app, key }` to a store's options under this symbol. */
const LINK = /* @__PURE__ */ Symbol.for('storeguard.inferred')

const loaded = /* @__PURE__ */ new WeakMap<GuardContext, InferredApp['documents']>()

/** The generated code fills the resolver of `_t`. Another guard gets the documents here. */
function share(app: InferredApp, core: GuardContext): void {
  const { documents } = app
  if (core.resolver === app.resolver || loaded.get(core) === documents) return
  for (const { uri } of loaded.get(core) ?? []) core.resolver.unload(uri)
  for (const { uri, document } of documents) core.resolver.load(document, { uri, inferred: true })
  loaded.set(core, documents)
}

/**
 * Gives a member its inferred type or signature, if it has one. These read the latest contract
 * whenever the resolver has changed, so an edited type applies to a store that is already running.
 */
export function inferMember(core: GuardContext, options: object, target: Member): void {
  const link = (options as { [LINK]?: { app: InferredApp; key: string } })[LINK]
  if (!link) return
  const { app, key } = link
  const { kind, name, coverage } = target
  const current = (): InferredMember | undefined => {
    const members = app.contracts[key]?.[kind === 'action' ? 'actions' : 'values']
    return members && Object.hasOwn(members, name) ? members[name] : undefined
  }
  const first = current()
  if (!first) return
  share(app, core)

  function follow(pick: (member: InferredMember) => InferredType | undefined): Type {
    const read = (): InferredType => {
      share(app, core)
      const member = current()
      return (member && pick(member)) ?? ['unknown', 'unknown']
    }
    const bound = {
      resolver: app.documents.length ? core.resolver : app.resolver,
      get type() {
        return read()[0]
      },
      get label() {
        return read()[1]
      },
    }
    return Object.assign(() => {}, { [BOUND]: bound }) as unknown as Type
  }

  Object.assign(coverage!, { inferred: true, type: first.text, loose: first.loose })
  if (app.live) {
    Object.defineProperties(coverage, {
      type: { get: () => (current() ?? first).text },
      loose: { get: () => current()?.loose },
    })
  }
  if (!first.args) return void (target.type = follow(({ type }) => type))
  const { length } = first.args
  const signature: Member['signature'] = {
    args: first.args.map((_, index) => follow(({ args }) => args?.[index])),
  }
  if (first.rest)
    signature.rest = follow(({ args, rest }) => (args?.length === length ? rest : undefined))
  if (app.live || first.returns?.[0] !== 'unknown')
    signature.returns = follow(({ returns }) => returns)
  target.signature = signature
  target.parameters = first.names
}
