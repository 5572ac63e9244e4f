import type { InferredReply } from '../../pinia/inferred/types.js'
import * as ts from '../compiler/typescript.js'
import type { Converter } from '../types/converter.js'
import { createFindings, type Findings, type SchemaFile } from '../types/definitions.js'
import { expressionFor } from '../types/expressions.js'
import { formsOf, type Form } from '../types/forms.js'
import { FROM_LOOKUP, Lookups } from '../types/lookups.js'
import { orUndefined } from '../types/results.js'
import { constrain } from '../types/tags.js'
import { bodyInEnvelope } from './envelopes.js'
import { expectedAt } from './expected-types.js'
import type { ReplySite } from './sites.js'

/** Reads the types of one file's replies. */
export class ReplyReader {
  /** By the id of a site, for those that have a type. */
  readonly replies = new Map<string, InferredReply>()
  readonly findings = new Map<InferredReply, Findings>()
  private readonly lookups: Lookups

  constructor(
    private readonly converter: Converter,
    source: ts.SourceFile,
    private readonly file: SchemaFile,
  ) {
    this.lookups = new Lookups(converter.reader, source)
  }

  /** A function must be read before the calls in it. */
  read(site: ReplySite): void {
    const { converter, file } = this
    const { reader } = converter
    const expected = this.isCheckedAsResult(site) ? undefined : expectedAt(reader, site)
    if (!expected) return
    const body = bodyInEnvelope(reader, expected.types)
    const types = body?.types ?? expected.types
    const forms = formsOf(reader, types).filter(({ type }) => !reader.isNullish(type))
    if (forms.some(({ is }) => is === 'unchecked') || !forms.some(isData)) return

    converter.learnAliases(expected.written)
    const at = { file, path: 'the reply', findings: createFindings(), around: [] }
    const written = this.meaning(expected.written, types)
    let schema = constrain(converter.schemaOf(types, at), converter.tags.ofType(written))
    if (site.is === 'function' && this.lookups.mayGiveUndefined(site.node)) {
      converter.note(at, FROM_LOOKUP)
      schema = orUndefined(schema)
    }
    const label = converter.names.labelAsWritten(expected.written, types)
    const reply: InferredReply = {
      name: site.name,
      type: [expressionFor(schema, `replies.${site.name}`, at), label],
      kind: site.is === 'json' ? 'value' : 'return',
      bodyKey: body?.key,
      hasFallback: (site.is === 'json' && site.destination?.hasFallback) || undefined,
    }
    this.replies.set(site.id, reply)
    this.findings.set(reply, at.findings)
  }

  /** The annotation, unless an envelope lies between it and the value. */
  private meaning(written: ts.TypeNode | undefined, types: ts.Type[]): ts.TypeNode | undefined {
    const meant = written && this.converter.reader.checker.getTypeFromTypeNode(written)
    return meant && types.includes(meant) ? written : undefined
  }

  /** Whether an API function that has a type returns the call's value as it is. */
  private isCheckedAsResult(site: ReplySite): boolean {
    const outer = site.is === 'function' ? undefined : site.within
    if (outer?.is !== 'function' || !this.replies.has(outer.id)) return false
    let node: ts.Node = site.node
    const passesOn = [ts.isAwaitExpression, ts.isParenthesizedExpression, ts.isAsExpression]
    while (passesOn.some((matches) => matches(node.parent))) node = node.parent
    return outer.results.includes(node as ts.Expression)
  }
}

/** False for a `Response`, a `Blob` or a function, of which a check could say next to nothing. */
function isData(form: Form): boolean {
  if (form.is === 'kind') return !form.kind.startsWith('non') && form.kind !== 'function'
  return form.is !== 'ref' && form.is !== 'promise'
}
