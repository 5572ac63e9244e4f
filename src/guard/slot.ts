import { awaited } from '../schema/awaited.js'
import { boundTypeOf, revision, type Catalog, type CompiledType } from '../schema/catalog.js'
import { errorsOf } from '../schema/engine/engine.js'
import type { RawError, SchemaNode, Validate } from '../schema/node.js'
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

/** The catalog that the type's names belong to, which for a checker is its own guard's. */
export function ownerOf({ type, catalog }: Slot): Catalog {
  return boundTypeOf(type)?.catalog ?? catalog
}

/** A type in use. It is compiled when first needed, and again after the registry has changed. */
export class Slot {
  private compiled?: CompiledType
  private revision?: number
  private awaitedSlot?: Slot

  constructor(
    readonly catalog: Catalog,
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
  get awaited(): Slot {
    return (this.awaitedSlot ??= new Slot(this.catalog, this.type, () => {
      const node = awaited(this.node)
      return node === this.node
        ? this.current()
        : { node, validate: ownerOf(this).engine.compile(node) }
    }))
  }

  errorsOf(value: unknown): RawError[] | SchemaError | null {
    try {
      return errorsOf(this.validate, value)
    } catch (thrown) {
      return thrown as SchemaError
    }
  }

  private current(): CompiledType {
    if (this.revision !== revision.current) {
      try {
        this.compiled = this.derive ? this.derive() : this.catalog.resolve(this.type)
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
