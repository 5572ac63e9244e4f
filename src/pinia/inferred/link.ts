// Leads from a store's options, or from a reply, to its inferred types as they are now.
import type { GuardContext } from '../../guard/context.js'
import type { Type } from '../../guard/types.js'
import { configRevision } from '../../schema/globals.js'
import { BOUND } from '../../validate/type-resolver.js'
import type { InferredApp, InferredContract, InferredLink, InferredType } from './types.js'

const LINK = /* @__PURE__ */ Symbol.for('storeguard.inferred')
const UNKNOWN: InferredType = ['unknown', 'unknown']

export function linkOf(options: object): InferredLink | undefined {
  return (options as { [LINK]?: InferredLink })[LINK]
}

export function isOutdated({ app, key }: InferredLink): boolean {
  return app.outdated.some((file) => file === '*' || key.endsWith(` in ${file}`))
}

export function contractOf(options: object): InferredContract | undefined {
  const link = linkOf(options)
  return link?.app.contracts[link.key] ?? undefined
}

/** By guard, the documents that it was last given. */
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
