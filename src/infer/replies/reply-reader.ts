import type { InferredReply } from '../../inferred/messages.js'
import { nodeAt } from '../compiler/nodes.js'
import * as ts from '../compiler/typescript.js'
import type { ReplyPlace } from '../places/replies.js'
import type { Converter } from '../types/converter.js'
import { createFindings, type Findings, type SchemaFile } from '../types/definitions.js'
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

const NULL_PASSES = 'null passes everywhere, since strictNullChecks is off'

/** Reads the types of one file's replies. */
export class ReplyReader {
  /** By the name of a place, for those that have a type. */
  readonly replies = new Map<string, InferredReply>()
  readonly findings = new Map<object, Findings>()
  /** The expressions that are checked as the results of API functions. */
  private readonly checkedResults = new Set<ts.Node | undefined>()
  private readonly lookups: Lookups

  constructor(
    private readonly converter: Converter,
    private readonly source: ts.SourceFile,
    private readonly file: SchemaFile,
  ) {
    this.lookups = new Lookups(converter.reader, source)
  }

  /** A function must be read before the calls in it. */
  read(place: ReplyPlace): void {
    const { converter, file, source } = this
    const { reader } = converter
    const node =
      place.is === 'function' ? nodeAt(source, place.body)?.parent : nodeAt(source, place.call)
    const expected = node && this.expectedAt(place, node)
    if (!expected) return
    const body = bodyInEnvelope(reader, expected.types)
    const types = body?.types ?? expected.types
    const forms = formsOf(reader, types).filter(({ type }) => !reader.isNullish(type))
    if (forms.some(({ type }) => type.isErrorType()))
      this.findings.set({}, { ...createFindings(), lacksType: true })
    if (forms.some(({ is }) => is === 'unchecked') || !forms.some(isData)) return

    converter.learnAliases(expected.written)
    const at = { file, path: 'the reply', findings: createFindings(), around: [] }
    const written = this.meaning(expected.written, types)
    let schema = constrain(converter.schemaOf(types, at), converter.tags.ofType(written))
    if (place.is === 'function' && this.lookups.mayGiveUndefined(node)) {
      converter.note(at, FROM_LOOKUP)
      schema = orUndefined(schema)
    }
    if (!reader.strict) at.findings.notes.add(NULL_PASSES)
    const label = converter.names.labelAsWritten(expected.written, types)
    const reply: InferredReply = {
      name: place.subject,
      type: [expressionFor(schema, `replies.${place.subject}`, at), label],
      kind: place.is === 'json' ? 'value' : 'return',
      bodyKey: body?.key,
      hasFallback: expected.hasFallback || undefined,
    }
    this.replies.set(place.name, reply)
    this.findings.set(reply, at.findings)
    for (const result of place.is === 'function' ? place.results : [])
      this.checkedResults.add(nodeAt(source, result))
  }

  private expectedAt(place: ReplyPlace, node: ts.Node): Expected | undefined {
    const { reader } = this.converter
    if (place.is === 'function') return expectedOfFunction(reader, node as ApiFunction)
    const call = node as ts.CallExpression
    if (this.isCheckedAsResult(call)) return undefined
    return place.is === 'json'
      ? expectedOfJson(reader, call)
      : expectedOfRequest(reader, call, place)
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
