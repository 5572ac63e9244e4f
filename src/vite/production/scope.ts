import { keyName, type Node } from './syntax.js'

/** Where a variable's value comes from: an import or an expression, and then some members. */
export interface Binding {
  source?: string
  init?: { node: Node; scope: Scope }
  path: string[]
}

export class Scope {
  private readonly bindings = new Map<string, Binding>()

  constructor(
    private readonly parent?: Scope,
    private readonly isBlock = false,
  ) {}

  /** Where `var` declares. */
  get hoisted(): Scope {
    return this.isBlock ? this.parent!.hoisted : this
  }

  names(): string[] {
    return [...this.bindings.keys()]
  }

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name)
  }

  /** Declares the names in a pattern, and returns the expressions that stand inside it. */
  declare(pattern: Node | null, binding: Binding = { path: [] }): Node[] {
    switch (pattern?.type) {
      case 'Identifier':
        this.bindings.set(pattern.name, { ...binding })
        return []
      case 'AssignmentPattern':
        return [pattern.right, ...this.declare(pattern.left, binding)]
      case 'RestElement':
        return this.declare(pattern.argument)
      case 'ArrayPattern':
        return (pattern.elements as Node[]).flatMap((element, index) =>
          this.declare(element, { ...binding, path: [...binding.path, String(index)] }),
        )
      case 'ObjectPattern':
        return (pattern.properties as Node[]).flatMap((property) => {
          const key = keyName(property)
          const member =
            key === undefined ? undefined : { ...binding, path: [...binding.path, key] }
          return [
            ...(property.computed ? [property.key] : []),
            ...this.declare(property.value ?? property, member),
          ]
        })
      default:
        return []
    }
  }
}
