import type { InferredReply } from '../../inferred/messages.js'
import { nodeAt } from '../compiler/nodes.js'
import * as ts from '../compiler/typescript.js'
import { hashOf } from '../files.js'
import type { FunctionPlace, ReplyPlace } from '../places/replies.js'
import type { Converter } from '../types/converter.js'
import { createFindings, speltOut, type Findings, type SchemaFile } from '../types/definitions.js'
import { expressionFor } from '../types/expressions.js'
import { formsOf, type Form } from '../types/forms.js'
import { FROM_LOOKUP, Lookups } from '../types/lookups.js'
import { orUndefined } from '../types/results.js'
import { constrain } from '../types/tags.js'
import { bodyInEnvelope } from './envelopes.js'
import {
  expectedOfFunction,
  expectedOfJson,
  expectedOfRequest,
  type ApiFunction,
  type Expected,
} from './expected-types.js'
import { expectedOfParameter, expectedOfValue, isAwaited, operandOf } from './unverified.js'

const NULL_PASSES = 'null passes everywhere, since strictNullChecks is off'

/** Reads the types of one file's replies. */
export class ReplyReader {
  /** By the name of a place, for those that have a type. */
  readonly replies = new Map<string, InferredReply>()
  readonly findings = new Map<object, Findings>()
  /** The expressions that are checked as the results of API functions. */
  private readonly checkedResults = new Set<ts.Node | undefined>()
  private readonly ownTypes = new Map<ts.Node, ts.Type>()
  private readonly lookups: Lookups

  constructor(
    private readonly converter: Converter,
    private readonly source: ts.SourceFile,
    private readonly file: SchemaFile,
    /** False in a build, which has only the strict places. */
    private readonly findsByType: boolean,
  ) {
    this.lookups = new Lookups(converter.reader, source)
  }

  /** Asks in one round trip for the types that decide whether most places are worth a look. */
  prepare(places: ReplyPlace[]): void {
    const nodes = places.flatMap((place) => {
      const node = place.is === 'function' ? undefined : this.valueAt(place)
      return node ? operandOf(node) : []
    })
    const types = nodes.length ? this.converter.reader.checker.getTypeAtLocation(nodes) : []
    nodes.forEach((node, index) => this.ownTypes.set(node, types[index] as ts.Type))
  }

  /** A function must be read before the calls in it. */
  read(place: ReplyPlace): void {
    const { source } = this
    if (place.is === 'function') {
      const node = nodeAt(source, place.body)?.parent as ApiFunction | undefined
      const expected = node && expectedOfFunction(this.converter.reader, node)
      if (!expected || !this.addEither(place, expected, node)) return
      for (const result of place.results) this.checkedResults.add(nodeAt(source, result))
      return
    }
    const node = this.valueAt(place)
    if (!node || this.isCheckedAsResult(node)) return
    const strict = this.expectedStrictly(place)
    if (strict && this.addEither(place, strict)) return
    const expected = this.findsByType && !strict && this.expectedByType(place, node)
    if (expected) this.add(place, expected, { isOutsideOnly: true, node })
  }

  private valueAt(place: Exclude<ReplyPlace, FunctionPlace>): ts.Node | undefined {
    if (place.is !== 'parameter') return nodeAt(this.source, place.value)
    const node = nodeAt(this.source, place.variable)
    return (node as { name?: ts.Node } | undefined)?.name ?? node
  }

  private expectedStrictly(place: ReplyPlace): Expected | undefined {
    if (place.is !== 'json' && place.is !== 'request') return undefined
    const { reader } = this.converter
    const call = nodeAt(this.source, place.call) as ts.CallExpression
    return place.is === 'json'
      ? expectedOfJson(reader, call)
      : expectedOfRequest(reader, call, place)
  }

  private expectedByType(place: ReplyPlace, node: ts.Node): Expected | undefined {
    const { reader } = this.converter
    const type = this.ownTypes.get(operandOf(node))
    if (!type) return undefined
    if (place.is !== 'parameter') return expectedOfValue(reader, node, type)
    const use = nodeAt(this.source, place.use) ?? nodeAt(this.source, place.body)?.parent
    return use && expectedOfParameter(reader, node, { type, use })
  }

  /** A strict place whose envelope only its type shows to be one is checked as if found by type. */
  private addEither(place: ReplyPlace, expected: Expected, node?: ts.Node): boolean {
    if (this.add(place, expected, { isOutsideOnly: false, node })) return true
    return this.findsByType && this.add(place, expected, { isOutsideOnly: true, node })
  }

  private add(
    place: ReplyPlace,
    expected: Expected,
    { isOutsideOnly, node }: { isOutsideOnly: boolean; node?: ts.Node },
  ): boolean {
    const { converter, file } = this
    const { reader } = converter
    const { ref } = expected
    const body = ref
      ? undefined
      : bodyInEnvelope(reader, expected.types, { anyClient: isOutsideOnly })
    const types = body?.types ?? expected.types
    const forms = formsOf(reader, types).filter(({ type }) => !reader.isNullish(type))
    if (forms.some(({ type }) => type.isErrorType()))
      this.findings.set({}, { ...createFindings(), lacksType: true })
    if (forms.some(({ is }) => is === 'unchecked') || !forms.some(isData)) return false

    converter.learnAliases(expected.written)
    const findings = { ...createFindings(), isOutsideOnly }
    const at = { file, path: 'the reply', findings, around: [] }
    const written = this.meaning(expected.written, types)
    let schema = constrain(converter.schemaOf(types, at), converter.tags.ofType(written))
    if (place.is === 'function' && this.lookups.mayGiveUndefined(node)) {
      converter.note(at, FROM_LOOKUP)
      schema = orUndefined(schema)
    }
    if (!reader.strict) findings.notes.add(NULL_PASSES)
    const label = converter.names.labelAsWritten(expected.written, types)
    const isValue = place.is === 'json' || (isOutsideOnly && place.is !== 'function')
    const reply: InferredReply = {
      name: place.subject,
      type: [expressionFor(schema, `replies.${place.subject}`, at), label],
      kind: isValue ? 'value' : 'return',
      bodyKey: ref?.key ?? body?.key,
      hasFallback: expected.hasFallback || undefined,
      isOutsideOnly: isOutsideOnly || undefined,
      isAsync:
        (isOutsideOnly && (!node || place.is === 'function' || isAwaited(node))) || undefined,
    }
    this.replies.set(place.name, reply)
    this.findings.set(reply, findings)
    // Only now are the schemas that it refers to filled.
    converter.finish()
    if (this.findsByType) reply.schemaHash = hashOf(speltOut(schema, file)).slice(0, 8)
    return true
  }

  /** The annotation, unless an envelope lies between it and the value. */
  private meaning(written: ts.TypeNode | undefined, types: ts.Type[]): ts.TypeNode | undefined {
    const meant = written && this.converter.reader.checker.getTypeFromTypeNode(written)
    return meant && types.includes(meant) ? written : undefined
  }

  /** Whether an API function that has a type returns the call's value as it is. */
  private isCheckedAsResult(call: ts.Node): boolean {
    let node = call
    const passesOn = [ts.isAwaitExpression, ts.isParenthesizedExpression, ts.isAsExpression]
    while (passesOn.some((matches) => matches(node.parent))) node = node.parent
    return this.checkedResults.has(node)
  }
}

/** False for a `Response`, a `Blob` or a function, of which a check could say next to nothing. */
function isData(form: Form): boolean {
  if (form.is === 'kind') return !form.kind.startsWith('non') && form.kind !== 'function'
  return form.is !== 'ref' && form.is !== 'promise'
}
