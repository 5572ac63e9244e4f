// Reads the types of an API function's arguments. Its tap stands in the body, so what is checked are
// the variables there: after their defaults, and of a destructured argument only the parts taken.
import type { InferredRequest, InferredType } from '../../inferred/messages.js'
import { nodeAt } from '../compiler/nodes.js'
import * as ts from '../compiler/typescript.js'
import { isGenerated } from '../files.js'
import type { Binding, RequestPlace, Variable } from '../places/requests.js'
import { parametersOf, type Parameter, type Parameters } from '../stores/parameters.js'
import type { SchemaPlace } from '../types/conversion.js'
import type { Converter } from '../types/converter.js'
import {
  createFindings,
  type Findings,
  type Schema,
  type SchemaFile,
} from '../types/definitions.js'
import { expressionFor } from '../types/expressions.js'
import { formsOf, type Form } from '../types/forms.js'
import { constrain } from '../types/tags.js'

type Pattern = Extract<Binding, { is: 'pattern' }>
type ApiFunction = ts.FunctionDeclaration

export class RequestReader {
  /** By the name of a place, for those with an argument that can be checked. */
  readonly requests = new Map<string, InferredRequest>()
  readonly findings = new Map<object, Findings>()
  private isInGeneratedFile?: boolean

  constructor(
    private readonly converter: Converter,
    private readonly source: ts.SourceFile,
    private readonly file: SchemaFile,
  ) {}

  read(place: RequestPlace): void {
    const { converter } = this
    const { checker } = converter.reader
    const node = nodeAt(this.source, place.body)?.parent as ApiFunction | undefined
    const signature = node && checker.getSignatureFromDeclaration(node)
    if (!signature || this.isClientInternal(signature)) return
    const own = parametersOf(converter.reader, [signature])
    const { fixed, rest } = this.withOverloads(node, own)

    // Like the types of outside-only taps, these must not make a name in the registry ambiguous.
    const findings = { ...createFindings(), isOutsideOnly: true }
    const read = (parameter: Parameter, index: number): InferredType => {
      const at = { file: this.file, path: `argument ${index + 1}`, findings, around: [] }
      const binding = place.parameters[index]
      const { written } = parameter
      // A default has been applied by now, so such a variable is `undefined` only if its type says so.
      const types = parameter.symbol ? [converter.reader.typeOf(parameter.symbol)] : parameter.types
      converter.learnAliases(written)
      let schema: Schema = {}
      if (binding?.is === 'hidden') converter.note(at, 'a destructured array is not checked')
      else if (this.isClientConfig(types)) converter.note(at, "a package's options are not checked")
      else if (binding?.is === 'pattern') schema = this.patternSchema(binding, at)
      else {
        const { tags } = converter
        const constraints = parameter.symbol
          ? tags.ofSymbol(parameter.symbol)
          : tags.ofType(written)
        schema = constrain(converter.schemaOf(types, at), constraints)
      }
      const expression = expressionFor(schema, `requests.${place.subject}.${index + 1}`, at)
      return [expression, converter.names.labelAsWritten(written, types)]
    }
    // Without a variable for it, the tap does not see the rest of the arguments.
    const seen = place.rest ? fixed : fixed.slice(0, place.parameters.length)
    const request: InferredRequest = {
      name: place.subject,
      args: seen.map(read),
      rest: place.rest && rest && read(rest, seen.length),
      names: [...seen.map(({ name }) => name), ...(rest ? [`...${rest.name}`] : [])],
    }
    if ([...request.args, request.rest].every((type) => !type || type[0] === 'unknown')) return
    this.requests.set(place.name, request)
    this.findings.set(request, findings)
  }

  /** Callers go by the overloads, which may take more than the implementation says, or less. */
  private withOverloads(node: ApiFunction, own: Parameters): Parameters {
    const { reader } = this.converter
    const mayHaveOverloads = ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)
    const symbol = mayHaveOverloads && node.name ? reader.symbolAt(node.name) : undefined
    if (!symbol || symbol.declarations.length < 2) return own
    const { fixed, rest } = parametersOf(reader, reader.typeOf(symbol).getCallSignatures())
    return {
      rest,
      fixed: fixed.map(({ name, types }, index) => {
        const implemented = own.fixed[index]
        const declaration = reader.declarationOf(implemented?.symbol) as ts.ParameterDeclaration
        return {
          name: `${name},${implemented?.name ?? ''}`,
          types: declaration?.initializer ? [...types, ...implemented!.types] : types,
        }
      }),
    }
  }

  /** A generated client has helpers that call each other through casts. They make no request. */
  private isClientInternal(signature: ts.Signature): boolean {
    this.isInGeneratedFile ??= isGenerated(this.file.uri, this.source.text)
    if (!this.isInGeneratedFile) return false
    const forms = formsOf(this.converter.reader, [signature.getReturnType()])
    return !forms.some(({ is }) => is === 'promise' || is === 'unchecked')
  }

  /** As `AxiosRequestConfig` is. A client takes more there than its types say. */
  private isClientConfig(types: ts.Type[]): boolean {
    const { reader } = this.converter
    const isConfig = (form: Form): boolean =>
      form.is === 'fields' &&
      form.of === 'package' &&
      !reader.propertiesOf(form.type).some((property) => reader.isOwn(property))
    return formsOf(reader, types).some(isConfig)
  }

  private typeOf(variable: Variable): ts.Type {
    const { reader } = this.converter
    const node = nodeAt(this.source, variable)
    const symbol = node && reader.symbolAt((node as { name?: ts.Node }).name ?? node)
    return symbol ? reader.typeOf(symbol) : reader.anyType
  }

  private patternSchema(pattern: Pattern, at: SchemaPlace): Schema {
    const { converter } = this
    const { reader, tags } = converter
    const node = this.patternAt(pattern)
    const owner = node && reader.checker.getTypeAtLocation(node)
    const properties: Record<string, Schema> = {}
    const required: string[] = []
    for (const [key, binding] of pattern.members) {
      const inner = { ...at, path: `${at.path}.${key}` }
      if (binding.is === 'pattern') properties[key] = this.patternSchema(binding, inner)
      if (binding.is !== 'variable') continue
      const types = [this.typeOf(binding)]
      if (this.isClientConfig(types)) continue
      const member = owner && reader.propertyOf(owner, key)
      const bare = converter.schemaOf(types, inner, { inProperty: true })
      const schema = constrain(bare, owner && member ? tags.ofProperty(owner, member) : {})
      properties[key] = converter.located(schema, reader.declarationOf(member), inner)
      const mayLack = ({ is, type }: Form): boolean =>
        is === 'unchecked' || reader.is(type, 'Undefined')
      if (reader.strict && !formsOf(reader, types).some(mayLack)) required.push(key)
    }
    const schema = { type: 'object', properties, ...(required.length && { required }) }
    const rest = pattern.rest && this.typeOf(pattern.rest)
    // What is left of an object with methods or getters is not what its type says.
    const isPlain = rest && formsOf(reader, [rest]).every(({ is }) => is === 'object')
    return isPlain ? { ...schema, allOf: [converter.schemaOf([rest], at)] } : schema
  }

  /** Its span may have an annotation in it, which the compiler's node has not. */
  private patternAt({ node: { start } }: Pattern): ts.Node | undefined {
    function search(node: ts.Node): ts.Node | undefined {
      if (node.pos > start || node.end <= start) return undefined
      const isIt = ts.isObjectBindingPattern(node) && node.getStart() === start
      return isIt ? node : node.forEachChild(search)
    }
    return this.source.forEachChild(search)
  }
}
