// Gives a store's members their inferred types.
import type { GuardContext } from '../../guard/context.js'
import type { Type } from '../../guard/types.js'
import type { Member } from '../contract.js'
import { contractOf, followType, linkOf } from './link.js'
import type { InferredMember, InferredType } from './types.js'

/** Gives a member its inferred type or signature, if it has one. */
export function inferMember(context: GuardContext, options: object, target: Member): void {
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

  Object.assign(coverage, { inferred: true, type: first.text, loose: first.loose })
  if (app.live) {
    // The panel then shows an edited type without the store being guarded anew.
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
