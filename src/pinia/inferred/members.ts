// Gives a store's members their inferred types.
import type { GuardContext } from '../../guard/context.js'
import type { Type } from '../../guard/types.js'
import type { InferredMember, InferredType } from '../../inferred/messages.js'
import { contractOf, linkOf, type StoreLink } from '../../inferred/store-link.js'
import type { Member } from '../contract.js'

/**
 * Gives a member its inferred type or signature, if it has one. While types are being read, any
 * member may turn out to have one, and is guarded so that what it meets can be checked late.
 */
export function inferMember(context: GuardContext, options: object, target: Member): void {
  const { kind, name, coverage, isPrivate } = target
  const link = linkOf(options)
  const section = kind === 'action' ? 'actions' : isPrivate ? 'privateValues' : 'values'
  function current(): InferredMember | undefined {
    const members = contractOf(link)?.[section]
    return (members && Object.hasOwn(members, name) && members[name]) || undefined
  }
  const file = link?.file
  const first = current()
  if (!file || (!first && !file.isPending)) return
  const { isLive } = file.app.options

  Object.assign(coverage, { inferred: true, type: first?.text, loose: first?.loose })
  if (isLive) {
    // The panel then shows an edited type without the store being guarded anew.
    Object.defineProperties(coverage, {
      type: { get: () => current()?.text },
      loose: { get: () => current()?.loose },
    })
  }
  const follow = (pick: () => InferredType | undefined): Type => file.follow(context, pick)
  target.file = file
  if (kind !== 'action') {
    target.type = follow(() => current()?.type)
    return
  }

  target.currentSignature = () => {
    const { args = [], rest, returns, names } = current() ?? {}
    const signature: Member['signature'] = {
      args: args.map((_, index) => follow(() => current()?.args?.[index])),
    }
    if (rest)
      signature.rest = follow(() =>
        current()?.args?.length === args.length ? current()?.rest : undefined,
      )
    if (isLive || returns?.[0] !== 'unknown') signature.returns = follow(() => current()?.returns)
    return { signature, parameters: names }
  }
  Object.assign(target, target.currentSignature())
}

/** The keys of an options store's state type that the state itself may lack. */
export function optionalStateKeys(options: object): string[] {
  return contractOf(linkOf(options))?.optionalKeys ?? []
}

/**
 * All of a store's inferred types that its guards are built from, as text to compare. The types
 * themselves are looked up as they change, but a new member or parameter takes new guards.
 */
export function outlineOf(link: StoreLink | undefined): string {
  if (link?.file?.isPending) return 'pending'
  const { values = {}, privateValues = {}, actions = {}, ...rest } = contractOf(link) ?? {}
  const parameters = Object.entries(actions).map(([name, { names }]) => [name, names])
  return JSON.stringify([Object.keys(values), Object.keys(privateValues), parameters, rest])
}
