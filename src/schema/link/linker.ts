import { isOpenApi } from '../dialects.js'
import { resourceOf, type LocatedSchema, type SchemaDocument } from '../document.js'
import { parseExpression } from '../expression.js'
import { isRecord } from '../kinds.js'
import { NEVER, type SchemaNode, type RefTarget } from '../node.js'
import { addressOf, type Registry } from '../registry.js'
import { SchemaError } from '../schema-error.js'
import { parsePointer, resolveUri } from '../uri.js'
import { markCycles } from './cycles.js'
import { Hierarchy } from './hierarchy.js'
import type { LinkContext } from './link-context.js'
import { translate } from './translate.js'
import { walkDepthFirst } from './traverse.js'

export interface LinkerOptions {
  registry: Registry
  isCustom: (keyword: string) => boolean
  /** The node for a Standard Schema or a checker, which are types but no JSON. */
  linkForeign: (type: unknown) => SchemaNode | undefined
}

/** The outermost `$dynamicAnchor` of each name on the way to a schema. */
type DynamicScope = ReadonlyMap<string, LocatedSchema>

/** What a schema's meaning depends on, besides its location. */
interface Use {
  scope: DynamicScope
  /** See `LinkContext.asBase`. */
  asBase: boolean
}

/** What is left to do after a schema has been translated. */
interface FollowUp {
  /** The targets that it refers to, which may not be translated yet. */
  references: RefTarget[]
  /** Work that has to wait until all targets are finished. */
  deferred: (() => void)[]
}

/**
 * A schema that is nested deeper is treated as if it were referred to. In a dereferenced document,
 * all types that lead to each other are nested in one another.
 */
const MAX_NESTING = 50

/** An error that already says where it is. */
class LocatedError extends SchemaError {}

/**
 * Tracking the dynamic scope means walking whole documents, and few schemas need it. So linking
 * starts without, and the first `$dynamicRef` throws this to start again with it.
 */
class NeedsDynamicScope extends Error {}

function describeLocation({ document, pointer }: LocatedSchema): string {
  return pointer ? `${document.label}#${pointer}` : document.label
}

function targetName(located: LocatedSchema): string | undefined {
  const [container, name] = parsePointer(located.pointer).slice(-2)
  if (container === undefined) return located.document.name
  // A type that has no name in the source is filed under a key such as `cart.add.1`. That is only an
  // address, and would mean nothing to the reader of a message.
  if (located.document.inferred && name?.includes('.')) return undefined
  return /^(\$defs|definitions|schemas)$/.test(container) ? name : undefined
}

/**
 * Turns a type into a graph of schema nodes. It follows names and references, has each schema that
 * it reaches translated once, and marks the cycles. translate.ts deals with the keywords.
 *
 * A reference is followed only after the schema that has it is translated. So the call stack grows
 * with the nesting of one schema, and not with the number of types that lead to each other.
 */
export class Linker {
  /** Hints found since the list was last emptied. */
  readonly hints: string[] = []
  /**
   * By document, then by schema, then by use, since one schema may differ in meaning between uses.
   */
  private refTargets = new WeakMap<SchemaDocument, Map<unknown, Map<string, RefTarget>>>()
  /** The targets that have no node yet, and what to make it from. */
  private readonly unfinished = new Map<RefTarget, { located: LocatedSchema; use: Use }>()
  /** That of the schema which is being translated. */
  private followUp: FollowUp = { references: [], deferred: [] }
  private nesting = 0
  private followsDynamicScope = false
  private isLinking = false
  private readonly hierarchy: Hierarchy

  constructor(private readonly options: LinkerOptions) {
    this.hierarchy = new Hierarchy(options.registry)
  }

  link(root: LocatedSchema): SchemaNode {
    // A checker inside a schema links its own type while the outer one is unfinished.
    if (this.isLinking) return this.nested(root, new Map())
    this.isLinking = true
    try {
      const { refTarget, isNew } = this.targetAt(root, { scope: new Map(), asBase: false })
      for (const work of this.translateFrom(refTarget)) work()
      markCycles(refTarget)
      return isNew && !refTarget.recursive ? refTarget.node : { refTarget }
    } catch (thrown) {
      // Finished ref targets may point at ones that never will be.
      this.refTargets = new WeakMap()
      if (!(thrown instanceof NeedsDynamicScope)) throw thrown
    } finally {
      this.isLinking = false
      this.nesting = 0
      this.followUp = { references: [], deferred: [] }
      this.unfinished.clear()
    }
    this.followsDynamicScope = true
    return this.link(root)
  }

  /** Translates all that the target reaches. Gives the deferred work, that of referenced schemas first. */
  private translateFrom(root: RefTarget): (() => void)[] {
    const entered = new Map<RefTarget, FollowUp & { node: SchemaNode }>()
    const allDeferred: (() => void)[] = []
    walkDepthFirst(
      root,
      (target) => {
        const source = this.unfinished.get(target)
        if (!source || entered.has(target)) return undefined
        this.followUp = { references: [], deferred: [] }
        const node = this.translate(source.located, source.use)
        entered.set(target, { ...this.followUp, node })
        return this.followUp.references
      },
      (target) => {
        const { node, deferred } = entered.get(target)!
        this.finish(target, node)
        for (const work of deferred) allDeferred.push(work)
      },
    )
    return allDeferred
  }

  private finish(refTarget: RefTarget, node: SchemaNode): void {
    const { located } = this.unfinished.get(refTarget)!
    this.unfinished.delete(refTarget)
    refTarget.node = node
    for (let target = node.refTarget; target; target = target.node.refTarget) {
      if (target === refTarget)
        throw new LocatedError(
          `${describeLocation(located) || 'The schema'} refers only to itself.`,
        )
    }
  }

  private referTo(refTarget: RefTarget): SchemaNode {
    this.followUp.references.push(refTarget)
    return { refTarget }
  }

  /** An object that is nested in two places, as in a dereferenced document, becomes a reference. */
  private nested(located: LocatedSchema, scope: DynamicScope): SchemaNode {
    const use = { scope, asBase: false }
    if (!isRecord(located.schema)) return this.translate(located, use)
    const { refTarget, isNew } = this.targetAt(located, use)
    if (!isNew || this.nesting >= MAX_NESTING) return this.referTo(refTarget)
    const { references } = this.followUp
    const firstOwn = references.length
    this.nesting++
    this.finish(refTarget, this.translate(located, this.unfinished.get(refTarget)!.use))
    this.nesting--
    const containsItself = references.includes(refTarget, firstOwn)
    return containsItself ? { refTarget } : refTarget.node
  }

  private targetAt(
    located: LocatedSchema,
    { scope: outer, asBase }: Use,
  ): { refTarget: RefTarget; isNew: boolean } {
    const { document, schema } = located
    const scope = this.followsDynamicScope ? enterScope(outer, located) : outer
    const scopeKey = scope.size
      ? [...scope.values()].map((anchor) => anchor.base + addressOf(anchor)).join()
      : ''
    const useKey = asBase ? `base ${scopeKey}` : scopeKey
    const bySchema = this.refTargets.get(document) ?? new Map<unknown, Map<string, RefTarget>>()
    const identity = isRecord(schema) ? schema : located.pointer
    const byUse = bySchema.get(identity) ?? new Map<string, RefTarget>()
    this.refTargets.set(document, bySchema.set(identity, byUse))

    const known = byUse.get(useKey)
    if (known) return { refTarget: known, isNew: false }
    const refTarget: RefTarget = { node: {}, name: targetName(located) }
    byUse.set(useKey, refTarget)
    this.unfinished.set(refTarget, { located, use: { scope, asBase } })
    return { refTarget, isNew: true }
  }

  private translate(located: LocatedSchema, use: Use): SchemaNode {
    const { schema, dialect } = located
    const { registry, linkForeign } = this.options
    try {
      if (typeof schema === 'boolean') return schema ? {} : NEVER
      const foreign = linkForeign(schema)
      if (foreign) return foreign
      const context = this.contextFor(located, use)
      if (typeof schema === 'string' && dialect.shorthand) {
        return parseExpression(schema, {
          has: (name) => Boolean(registry.findName(name, located.document)),
          lookUp(name) {
            const node = context.refer(registry.resolveName(name, located))
            const standsForRef = /^[#$]/.test(name)
            return standsForRef ? node : { ...node, isDataRoot: true }
          },
        })
      }
      if (!isRecord(schema) || schema instanceof Promise) throw notAType(schema)
      if (!located.pointer && isOpenApi(schema)) {
        throw new SchemaError(
          'An OpenAPI document is no type. Load it, and name one of its schemas.',
        )
      }
      return translate(schema, located, context)
    } catch (thrown) {
      const atTop = !located.pointer && !located.document.label
      if (!(thrown instanceof SchemaError) || thrown instanceof LocatedError || atTop) throw thrown
      throw new LocatedError(`In ${describeLocation(located)}: ${thrown.message}`)
    }
  }

  private contextFor(located: LocatedSchema, { scope, asBase }: Use): LinkContext {
    const { registry, isCustom } = this.options
    return {
      isCustom,
      nested: (child) => this.nested(child, scope),
      asBase,
      hierarchy: this.hierarchy,
      refer: (target, options) => {
        // For any other schema both uses are the same, and share one target.
        const differs = Boolean(options?.asBase) && this.hierarchy.isPolymorphic(target)
        return this.referTo(this.targetAt(target, { scope, asBase: differs }).refTarget)
      },
      resolve: (reference, from) => registry.resolveReference(reference, from),
      resolveDynamic: (reference, from) => {
        if (!this.followsDynamicScope) throw new NeedsDynamicScope()
        const target = registry.resolveReference(reference, from)
        const name = resolveUri(reference, from.base)[1]
        const isDynamic = dynamicAnchorsAt(target).get(name)?.schema === target.schema
        return (isDynamic && scope.get(name)) || target
      },
      afterLinking: (work) => this.followUp.deferred.push(work),
      hint: (text) => this.hints.push(`In ${describeLocation(located) || 'the schema'}: ${text}`),
    }
  }
}

function dynamicAnchorsAt(located: LocatedSchema): DynamicScope {
  return located.document.index.dynamicAnchors.get(resourceOf(located).base) ?? new Map()
}

function enterScope(outer: DynamicScope, located: LocatedSchema): DynamicScope {
  const added = [...dynamicAnchorsAt(located)].filter(([name]) => !outer.has(name))
  return added.length ? new Map([...outer, ...added]) : outer
}

function describeNonType(value: unknown): string {
  if (value === null || value === undefined) return String(value)
  if (typeof value === 'function')
    return 'a function. For a built-in type, use its name, such as "string"'
  if (Array.isArray(value)) return 'an array. For a list, write "Item[]" or { array: type }'
  return value instanceof Promise ? 'a Promise' : `a ${typeof value}`
}

function notAType(value: unknown): SchemaError {
  if (typeof value === 'string') {
    return new SchemaError(
      `Expected a schema, got the string ${JSON.stringify(value.slice(0, 80))}. Shorthand is off in a document that has $schema, openapi or swagger.`,
    )
  }
  return new SchemaError(
    `Expected a type expression, a JSON Schema or a Standard Schema, got ${describeNonType(value)}.`,
  )
}
