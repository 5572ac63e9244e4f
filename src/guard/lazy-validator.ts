import { awaited } from '../schema/awaited.js'
import {
  boundTypeOf,
  revision,
  type TypeResolver,
  type CompiledType,
} from '../validate/type-resolver.js'
import { errorsOf } from '../validate/engine.js'
import type { ValidatorError, SchemaNode, Validate } from '../schema/node.js'
import { SchemaError } from '../schema/schema-error.js'
import { labelOf } from './label.js'

function failing(error: unknown): CompiledType {
  return {
    node: {},
    validate() {
      throw error
    },
  }
}

/** The resolver that the type's names belong to, which for a checker is its own guard's. */
export function ownerOf({ type, resolver }: LazyValidator): TypeResolver {
  return boundTypeOf(type)?.resolver ?? resolver
}

/** A type in use. It is compiled when first needed, and again after the registry has changed. */
export class LazyValidator {
  private compiled?: CompiledType
  private revision?: number
  private awaitedSlot?: LazyValidator

  constructor(
    readonly resolver: TypeResolver,
    readonly type: unknown,
    private readonly derive?: () => CompiledType,
  ) {}

  get label(): string {
    return labelOf(this.type)
  }

  get node(): SchemaNode {
    return this.current().node
  }

  /** For a type that cannot be compiled, a validator that throws the `SchemaError`. */
  get validate(): Validate {
    return this.current().validate
  }

  /** For the value that a promised result resolves to. */
  get awaited(): LazyValidator {
    return (this.awaitedSlot ??= new LazyValidator(this.resolver, this.type, () => {
      const node = awaited(this.node)
      return node === this.node
        ? this.current()
        : { node, validate: ownerOf(this).engine.compile(node) }
    }))
  }

  errorsOf(value: unknown): ValidatorError[] | SchemaError | null {
    try {
      return errorsOf(this.validate, value)
    } catch (thrown) {
      return thrown as SchemaError
    }
  }

  private current(): CompiledType {
    if (this.revision !== revision.current) {
      try {
        this.compiled = this.derive ? this.derive() : this.resolver.resolve(this.type)
      } catch (thrown) {
        this.compiled = failing(
          thrown instanceof SchemaError ? thrown : new SchemaError(String(thrown)),
        )
      }
      this.revision = revision.current
    }
    return this.compiled!
  }
}
