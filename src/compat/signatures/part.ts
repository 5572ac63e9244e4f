import type { ErrorObject } from 'ajv'
import type { Issue } from '../../explain/issues.js'
import { LazyValidator } from '../../guard/lazy-validator.js'
import type { TypeResolver } from '../../validate/type-resolver.js'
import { plainAjvErrors } from '../../validate/ajv/plain-ajv.js'
import type { ValidatorError } from '../../schema/node.js'
import { SchemaError } from '../../schema/schema-error.js'
import { escapePointer, parsePointer } from '../../schema/uri.js'
import { shorthand } from '../shorthand/expand.js'
import type { SignatureOptions } from './types.js'

export interface Failure {
  /** For the log. */
  raw: ValidatorError[]
  /** For the caller, who expects Ajv's. */
  errors: (issues: Issue[]) => ErrorObject[]
}

function fromAjv({ keyword, message, instancePath = '' }: ErrorObject): ValidatorError {
  return parsePointer(instancePath).reduceRight<ValidatorError>(
    (inner, key) => ({
      keyword: 'at',
      key: /^\d+$/.test(key) ? Number(key) : key,
      errors: [inner],
    }),
    { keyword: 'standard', schema: keyword, message },
  )
}

function toAjv({ path, rule, message }: Issue): ErrorObject {
  const missing = rule === 'required'
  const instancePath = (missing ? path.slice(0, -1) : path)
    .map((key) => `/${escapePointer(key)}`)
    .join('')
  return {
    keyword: rule,
    instancePath,
    schemaPath: '#',
    params: missing ? { missingProperty: path.at(-1) } : {},
    message,
  }
}

/** The schema of a signature's input, output or context. */
export class Part {
  readonly validator: LazyValidator
  private readonly own?: ReturnType<NonNullable<SignatureOptions['ajv']>['compile']>
  private readonly plainErrors: (value: unknown) => ErrorObject[]

  constructor(resolver: TypeResolver, schema: unknown, ajv: SignatureOptions['ajv']) {
    const type = Array.isArray(schema) ? { type: 'array', items: schema } : schema
    const plain = (): object =>
      typeof type === 'boolean' ? { allOf: [type] } : shorthand(type as object)
    this.validator = new LazyValidator(resolver, type)
    this.plainErrors = plainAjvErrors(plain)
    // Only what we have built is expanded: to the caller's Ajv, `range` may be a keyword of its own.
    this.own = ajv?.compile((type === schema && typeof type !== 'string' ? type : plain()) as never)
  }

  /** Throws `SchemaError`. `validator` differs from the part's own for an awaited result. */
  check(value: unknown, validator = this.validator): Failure | undefined {
    const { own } = this
    if (own?.(value)) return undefined
    const raw = validator.errorsOf(value)
    if (own) {
      const errors = (own.errors ?? []) as ErrorObject[]
      // Our words are clearer, but we may not know the caller's keywords or schemas.
      return { raw: Array.isArray(raw) ? raw : errors.map(fromAjv), errors: () => errors }
    }
    if (raw instanceof SchemaError) throw raw
    const errors = (issues: Issue[]): ErrorObject[] => {
      const plain = this.plainErrors(value)
      return plain.length ? plain : issues.map(toAjv)
    }
    return raw ? { raw, errors } : undefined
  }
}
