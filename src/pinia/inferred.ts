// The run-time side of inference: it reads what the Vite plugin's generated code has left on a
// store's options.
import { isReactive, isReadonly, isRef, toRaw, type Ref } from 'vue'
import type { GuardContext } from '../guard/context.js'
import type { Type } from '../guard/types.js'
import { configRevision } from '../schema/globals.js'
import { isRecord } from '../schema/kinds.js'
import { BOUND, type TypeResolver } from '../validate/type-resolver.js'
import type { Member } from './contract.js'

/** A type expression, and what the app's code calls that type. */
export type InferredType = [expression: string, label: string]

/** The inferred type of a state key or getter, or the signature of an action. */
export interface InferredMember {
  /** The type or signature in words. */
  text: string
  /** Where the check falls short of the type. */
  loose?: string[]
  type?: InferredType
  args?: InferredType[]
  rest?: InferredType
  returns?: InferredType
  /** Of the parameters, which a minifier renames. They tell which arguments are secret. */
  names?: string[]
}

/** What is inferred for one `defineStore` call. */
export interface InferredContract {
  /** State and getters together, since only the running store knows which a ref is. */
  values: Record<string, InferredMember>
  actions: Record<string, InferredMember>
  /** The refs and reactive objects that a setup store does not return. Null where overridden. */
  privateValues?: Record<string, InferredMember | null>
  /** The private data of a setup store that nothing can watch, such as a plain `let`. */
  unwatchable?: string[]
  /** The keys that the state may lack at first. */
  optionalKeys?: string[]
}

/** What is inferred for one place where data enters the app. */
export interface InferredReply {
  /** Of the function. The subject is `replies.<name>`. */
  name: string
  kind: 'return' | 'value'
  type: InferredType
  loose?: string[]
  /** Where the client's envelope has the body, which alone is checked. */
  bodyKey?: string
  /** Whether the app has a default for an empty value, as in `JSON.parse(text) || []`. */
  hasFallback?: boolean
}

/** All that is inferred for an app. Keys end in ` in <file>`. */
export interface InferredTypes {
  documents: { uri: string; document: object }[]
  /** Null for a `defineStore` that is not Pinia's. */
  contracts: Record<string, InferredContract | null>
  replies: Record<string, InferredReply>
}

/** What the generated code keeps. It replaces the types when one is edited. */
export interface InferredApp extends InferredTypes {
  /** That of `_t`. In a precompiled build it alone has the types, and `documents` is empty. */
  resolver: TypeResolver
  /** True under a dev server, which may send newer types. */
  live: boolean
  /** From an edit until the new types arrive, the files whose types do not count. `'*'` is all. */
  outdated: string[]
  /** Called when the types or `outdated` have changed. */
  listeners: Set<() => void>
  /** By contract key, the unreturned variables of the setup function that has just run. */
  variables: Map<string, Record<string, unknown>>
}

/** One piece of a setup store's private state. Without a source, it is only a gap in the coverage. */
export interface PrivateState {
  name: string
  source?: Ref | object
}

const LINK = /* @__PURE__ */ Symbol.for('storeguard.inferred')
const UNKNOWN: InferredType = ['unknown', 'unknown']

/** Leads from a store or a reply to its types. */
export interface InferredLink {
  app: InferredApp
  key: string
}

function linkOf(options: object): InferredLink | undefined {
  return (options as { [LINK]?: InferredLink })[LINK]
}

export function isOutdated({ app, key }: InferredLink): boolean {
  return app.outdated.some((file) => file === '*' || key.endsWith(` in ${file}`))
}

function contractOf(options: object): InferredContract | undefined {
  const link = linkOf(options)
  return link?.app.contracts[link.key] ?? undefined
}

const loaded = /* @__PURE__ */ new WeakMap<GuardContext, InferredApp['documents']>()

/** The generated code fills the resolver of `_t`. Another guard gets the documents here. */
function shareDocuments(app: InferredApp, context: GuardContext): void {
  const { documents } = app
  const { resolver } = context
  if (resolver === app.resolver || loaded.get(context) === documents) return
  for (const { uri } of loaded.get(context) ?? []) resolver.unload(uri)
  for (const { uri, document } of documents) resolver.load(document, { uri, inferred: true })
  loaded.set(context, documents)
}

function discardValidators(): void {
  configRevision.current++
}

/** A type that is looked up anew after each edit, and that takes any value while it is outdated. */
export function followType(
  link: InferredLink,
  context: GuardContext,
  lookUp: () => InferredType | undefined,
): Type {
  const { app } = link
  app.listeners.add(discardValidators)
  shareDocuments(app, context)
  function current(): InferredType {
    shareDocuments(app, context)
    return (isOutdated(link) ? undefined : lookUp()) ?? UNKNOWN
  }
  const bound = {
    resolver: app.live || app.documents.length ? context.resolver : app.resolver,
    get type() {
      return current()[0]
    },
    get label() {
      return current()[1]
    },
  }
  return Object.assign(() => {}, { [BOUND]: bound }) as unknown as Type
}

/** Gives a member its inferred type or signature, if it has one. */
export function inferMember(
  context: GuardContext,
  options: object,
  target: Member & { isPrivate?: boolean },
): void {
  const { kind, name, coverage, isPrivate } = target
  const section = kind === 'action' ? 'actions' : isPrivate ? 'privateValues' : 'values'
  function current(): InferredMember | undefined {
    const members = contractOf(options)?.[section]
    return (members && Object.hasOwn(members, name) && members[name]) || undefined
  }
  const link = linkOf(options)
  const first = current()
  if (!link || !first) return
  const { app } = link

  if (coverage) Object.assign(coverage, { inferred: true, type: first.text, loose: first.loose })
  if (coverage && app.live) {
    Object.defineProperties(coverage, {
      type: { get: () => (current() ?? first).text },
      loose: { get: () => current()?.loose },
    })
  }
  const follow = (pick: () => InferredType | undefined): Type => followType(link, context, pick)
  if (!first.args) {
    target.type = follow(() => current()?.type)
    return
  }
  const { length } = first.args
  const signature: Member['signature'] = {
    args: first.args.map((_, index) => follow(() => current()?.args?.[index])),
  }
  if (first.rest)
    signature.rest = follow(() =>
      current()?.args?.length === length ? current()?.rest : undefined,
    )
  if (app.live || first.returns?.[0] !== 'unknown')
    signature.returns = follow(() => current()?.returns)
  target.signature = signature
  target.parameters = first.names
}

/** The keys of an options store's state type that the state itself may lack. */
export function optionalStateKeys(options: object): string[] {
  return contractOf(options)?.optionalKeys ?? []
}

/** What a setup store keeps to itself. Call it once for each store, right after its setup has run. */
export function takePrivateState(options: object, store: object): PrivateState[] {
  const link = linkOf(options)
  if (!link) return []
  const variables = link.app.variables.get(link.key) ?? {}
  link.app.variables.delete(link.key)
  const contract = contractOf(options)
  const gaps = (contract?.unwatchable ?? []).map((name) => ({ name }))

  // A ref that the store returns under another name is guarded there.
  const returned = new Set(Object.values(toRaw(store)).map((value) => toRaw(value)))
  const isPrivate = ([name, value]: [string, unknown]): boolean => {
    const isExpected = isOutdated(link) || !contract || name in (contract.privateValues ?? {})
    return isExpected && isWritableState(value) && !returned.has(toRaw(value))
  }
  const state = Object.entries(variables)
    .flatMap(([name, value]): [string, unknown][] =>
      isRef(value) || isReactive(value) ? [[name, value]] : refsOn(name, value),
    )
    .filter(isPrivate)
    .map(([name, source]) => ({ name, source: source as object }))
  return [...state, ...gaps]
}

/** What may be refs on a composable's result. No getter is run. */
function refsOn(name: string, result: unknown): [string, unknown][] {
  const descriptors = isRecord(result) ? Object.getOwnPropertyDescriptors(result) : {}
  return Object.entries(descriptors).map(([key, { value }]) => [`${name}.${key}`, value])
}

function isWritableState(value: unknown): boolean {
  if (isReadonly(value)) return false
  if (isRef(value)) return !('effect' in value)
  return isReactive(value) && !('$patch' in toRaw(value as object))
}

/**
 * Calls `listener` when new types have other members or parameters than the store was guarded with.
 * A hot update does not wait for the compiler, so a new action arrives before its signature does.
 * @returns a function that stops listening
 */
export function onInferredMembersChange(options: object, listener: () => void): () => void {
  // The listener must not hold `options`: a setup store's actions are there, with all its state.
  const link = linkOf(options)
  if (!link?.app.live) return () => {}
  const { app, key } = link
  function outline(): string {
    const { values = {}, privateValues = {}, actions = {}, optionalKeys } = app.contracts[key] ?? {}
    const parameters = Object.entries(actions).map(([name, { names }]) => [name, names])
    return JSON.stringify([
      Object.keys(values),
      Object.keys(privateValues),
      parameters,
      optionalKeys,
    ])
  }
  let known = outline()
  function compare(): void {
    const latest = outline()
    if (latest === known) return
    known = latest
    listener()
  }
  app.listeners.add(compare)
  return () => void app.listeners.delete(compare)
}
