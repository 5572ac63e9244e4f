import { isOpenApi } from '../dialects.js'
import { resourceOf, type LocatedSchema, type SchemaDocument } from '../document.js'
import { parseExpression } from '../expression.js'
import { isRecord } from '../kinds.js'
import { NEVER, type SchemaNode, type RefTarget } from '../node.js'
import { addressOf, type Registry } from '../registry.js'
import { SchemaError } from '../schema-error.js'
import { parsePointer, resolveUri } from '../uri.js'
import { translate, type LinkContext } from './translate.js'

export interface LinkerOptions {
  registry: Registry
  isCustom: (keyword: string) => boolean
  /** The node for a Standard Schema or a checker, which are types but no JSON. */
  linkForeign: (type: unknown) => SchemaNode | undefined
}

/** The outermost `$dynamicAnchor` of each name on the way to a schema. */
type DynamicScope = ReadonlyMap<string, LocatedSchema>

/** An error that already says where it is. */
class PlacedError extends SchemaError {}

/** Thrown to start again with the dynamic scope followed, which needs every document walked. */
class NeedsDynamicScope extends Error {}

function describePlace({ document, pointer }: LocatedSchema): string {
  return pointer ? `${document.label}#${pointer}` : document.label
}

function targetName(place: LocatedSchema): string | undefined {
  const [container, name] = parsePointer(place.pointer).slice(-2)
  if (container === undefined) return place.document.name
  return /^(\$defs|definitions|schemas)$/.test(container) ? name : undefined
}

/** Turns a type into a graph of nodes, translating each schema that it reaches once. */
export class Linker {
  /** Hints found since the list was last emptied. */
  readonly hints: string[] = []
  private refTargets = new WeakMap<SchemaDocument, Map<unknown, Map<string, RefTarget>>>()
  private readonly unfinished = new Set<RefTarget>()
  private deferred: (() => void)[] = []
  private followsDynamicScope = false
  private depth = 0

  constructor(private readonly options: LinkerOptions) {}

  link(root: LocatedSchema): SchemaNode {
    // A checker inside a schema links its own type while the outer one is unfinished.
    if (this.depth > 0) return this.nested(root, new Map())
    this.depth++
    try {
      const node = this.nested(root, new Map())
      for (const work of this.deferred) work()
      return node
    } catch (thrown) {
      // Finished ref targets may point at ones that never will be.
      this.refTargets = new WeakMap()
      if (!(thrown instanceof NeedsDynamicScope)) throw thrown
    } finally {
      this.depth--
      this.deferred = []
      this.unfinished.clear()
    }
    this.followsDynamicScope = true
    return this.link(root)
  }

  /** A schema object met twice, as in a dereferenced document, is shared as a reference's target is. */
  private nested(place: LocatedSchema, scope: DynamicScope): SchemaNode {
    if (!isRecord(place.schema)) return this.translate(place, scope)
    const [refTarget, fresh] = this.targetAt(place, scope)
    return fresh && !refTarget.recursive ? refTarget.node : { refTarget }
  }

  private targetAt(
    place: LocatedSchema,
    outer: DynamicScope,
  ): [refTarget: RefTarget, fresh: boolean] {
    const { document, schema } = place
    const scope = this.followsDynamicScope ? enterScope(outer, place) : outer
    const scopeKey = scope.size
      ? [...scope.values()].map((anchor) => anchor.base + addressOf(anchor)).join()
      : ''
    const bySchema = this.refTargets.get(document) ?? new Map<unknown, Map<string, RefTarget>>()
    const identity = isRecord(schema) ? schema : place.pointer
    const byScope = bySchema.get(identity) ?? new Map<string, RefTarget>()
    this.refTargets.set(document, bySchema.set(identity, byScope))

    const known = byScope.get(scopeKey)
    if (known) {
      if (this.unfinished.has(known)) known.recursive = true
      return [known, false]
    }
    const refTarget: RefTarget = { node: {}, name: targetName(place) }
    byScope.set(scopeKey, refTarget)
    this.unfinished.add(refTarget)
    refTarget.node = this.translate(place, scope)
    this.unfinished.delete(refTarget)
    for (let target = refTarget.node.refTarget; target; target = target.node.refTarget) {
      if (target === refTarget)
        throw new PlacedError(`${describePlace(place) || 'The schema'} refers only to itself.`)
    }
    return [refTarget, true]
  }

  private translate(place: LocatedSchema, scope: DynamicScope): SchemaNode {
    const { schema, dialect } = place
    const { registry, linkForeign } = this.options
    try {
      if (typeof schema === 'boolean') return schema ? {} : NEVER
      const foreign = linkForeign(schema)
      if (foreign) return foreign
      const context = this.contextFor(place, scope)
      if (typeof schema === 'string' && dialect.shorthand) {
        return parseExpression(schema, (name) => ({
          ...context.refer(registry.resolveName(name, place)),
          ...(!/^[#$]/.test(name) && { isDataRoot: true }),
        }))
      }
      if (!isRecord(schema) || schema instanceof Promise) throw notAType(schema)
      if (!place.pointer && isOpenApi(schema)) {
        throw new SchemaError(
          'An OpenAPI document is no type. Load it, and name one of its schemas.',
        )
      }
      return translate(schema, place, context)
    } catch (thrown) {
      const atTop = !place.pointer && !place.document.label
      if (!(thrown instanceof SchemaError) || thrown instanceof PlacedError || atTop) throw thrown
      throw new PlacedError(`In ${describePlace(place)}: ${thrown.message}`)
    }
  }

  private contextFor(place: LocatedSchema, scope: DynamicScope): LinkContext {
    const { registry, isCustom } = this.options
    return {
      isCustom,
      nested: (child) => this.nested(child, scope),
      refer: (target) => ({ refTarget: this.targetAt(target, scope)[0] }),
      resolve: (reference, from) => registry.resolveReference(reference, from),
      resolveDynamic: (reference, from) => {
        if (!this.followsDynamicScope) throw new NeedsDynamicScope()
        const target = registry.resolveReference(reference, from)
        const name = resolveUri(reference, from.base)[1]
        const isDynamic = dynamicAnchorsAt(target).get(name)?.schema === target.schema
        return (isDynamic && scope.get(name)) || target
      },
      afterLinking: (work) => this.deferred.push(work),
      hint: (text) => this.hints.push(`In ${describePlace(place) || 'the schema'}: ${text}`),
    }
  }
}

function dynamicAnchorsAt(place: LocatedSchema): DynamicScope {
  return place.document.index.dynamicAnchors.get(resourceOf(place).base) ?? new Map()
}

function enterScope(outer: DynamicScope, place: LocatedSchema): DynamicScope {
  const added = [...dynamicAnchorsAt(place)].filter(([name]) => !outer.has(name))
  return added.length ? new Map([...outer, ...added]) : outer
}

function notAType(value: unknown): SchemaError {
  if (typeof value === 'string') {
    return new SchemaError(
      `Expected a schema, got the string ${JSON.stringify(value.slice(0, 80))}. Shorthand is off in a document that has $schema, openapi or swagger.`,
    )
  }
  const got =
    typeof value === 'function'
      ? 'a function. For a built-in type, use its name, such as "string"'
      : Array.isArray(value)
        ? 'an array. For a list, write "Item[]" or { array: type }'
        : value instanceof Promise
          ? 'a Promise'
          : `${value === null || value === undefined ? '' : 'a '}${value === null ? 'null' : typeof value}`
  return new SchemaError(
    `Expected a type expression, a JSON Schema or a Standard Schema, got ${got}.`,
  )
}
