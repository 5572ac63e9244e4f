import { findRawIssues, type RawIssue } from '../explain/raw-issues.js'
import { awaited } from '../schema/awaited.js'
import type { Key, SchemaNode, Validate, ValidatorError } from '../schema/node.js'
import { SchemaError } from '../schema/schema-error.js'
import { errorsOf } from '../validate/engine.js'
import { configRevision } from '../schema/globals.js'
import { boundTypeOf, type CompiledType, type TypeResolver } from '../validate/type-resolver.js'
import { labelOf } from './label.js'

/** Stands in for a type that cannot be compiled, so that the error shows where the type is used. */
function brokenType(thrown: unknown): CompiledType {
  const error = thrown instanceof SchemaError ? thrown : new SchemaError(String(thrown))
  return {
    node: {},
    validate() {
      throw error
    },
  }
}

/**
 * A type as a guard holds it. It is compiled on first use, since the names in it may be defined
 * later than the guard, and again after any type has been defined or replaced.
 */
export class LazyValidator {
  private compiled?: CompiledType
  private revision?: number
  private awaitedValidator?: LazyValidator

  constructor(
    private readonly resolver: TypeResolver,
    readonly type: unknown,
    /** Makes the validator, where it is not simply that of `type`. */
    private readonly compile?: () => CompiledType,
  ) {}

  /** What the type is called in messages. */
  get label(): string {
    return labelOf(this.type)
  }

  /** The resolver that knows the type's names. A checker from another guard brings its own. */
  get owner(): TypeResolver {
    return boundTypeOf(this.type)?.resolver ?? this.resolver
  }

  get node(): SchemaNode {
    return this.current().node
  }

  /** If the type cannot be compiled, calling this throws the `SchemaError`. */
  get validate(): Validate {
    return this.current().validate
  }

  /** The validator for what a promise of this type resolves to: `Item` for `Promise<Item>`. */
  get awaited(): LazyValidator {
    this.awaitedValidator ??= new LazyValidator(this.resolver, this.type, () => {
      const node = awaited(this.node)
      return node === this.node
        ? this.current()
        : { node, validate: this.owner.engine.compile(node) }
    })
    return this.awaitedValidator
  }

  /** What is wrong with the value, or with the type; `null` if the value fits. It never throws. */
  errorsOf(value: unknown): ValidatorError[] | SchemaError | null {
    try {
      return errorsOf(this.validate, value)
    } catch (thrown) {
      return thrown as SchemaError
    }
  }

  /** The same as issues, with `prefix` before each path. Nothing, if the type is broken. */
  issuesOf(value: unknown, prefix?: Key[]): RawIssue[] | undefined {
    const errors = this.errorsOf(value)
    return errors instanceof SchemaError ? undefined : findRawIssues(errors ?? [], prefix).rawIssues
  }

  private current(): CompiledType {
    if (this.compiled && this.revision === configRevision.current) return this.compiled
    try {
      this.compiled = this.compile ? this.compile() : this.resolver.resolve(this.type)
    } catch (thrown) {
      this.compiled = brokenType(thrown)
    }
    this.revision = configRevision.current
    return this.compiled
  }
}
