import { boundTypeOf, revision, type Catalog, type CompiledType } from '../schema/catalog.js'
import { errorsOf } from '../schema/engine/engine.js'
import { branchesOf, type RawError, type SchemaNode, type Validate } from '../schema/node.js'
import { SchemaError } from '../schema/schema-error.js'
import { labelOf } from './label.js'

/** How far a result's type is searched for a promise. Precompiling must search as far. */
export const MOST_PROMISE_DEPTH = 8

/** The type of what a promise of this type resolves to; the node itself if it names no promise. */
function awaited(node: SchemaNode, depth = 0): SchemaNode {
  if (node.kinds?.join() === 'Promise') return node.resolves ?? {}
  if (depth > MOST_PROMISE_DEPTH) return node
  const members = node.unit ? [node.unit.node] : (branchesOf(node) ?? [])
  const results = members.map((member) => awaited(member, depth + 1))
  if (results.every((result, index) => result === members[index])) return node
  return results.length === 1 ? results[0]! : { anyOf: results }
}

function failing(error: unknown): CompiledType {
  return {
    node: {},
    validate() {
      throw error
    },
  }
}

/** A type in use. It is compiled when first needed, and again after the registry has changed. */
export class Slot {
  private compiled?: CompiledType
  private revision = -1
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

  /** The catalog that the type's names belong to, which for a checker is its own guard's. */
  get owner(): Catalog {
    return boundTypeOf(this.type)?.catalog ?? this.catalog
  }

  /** For the value that a promised result resolves to. */
  get awaited(): Slot {
    return (this.awaitedSlot ??= new Slot(this.catalog, this.type, () => {
      const node = awaited(this.node)
      return node === this.node
        ? this.current()
        : { node, validate: this.owner.engine.compile(node) }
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
