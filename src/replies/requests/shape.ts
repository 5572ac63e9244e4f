// Writes a TypeScript type that fits every JSON value that it has been shown.

const MAX_DEPTH = 30
/** An object with more keys is a map. */
const MAX_PROPERTIES = 200
/** A key that is data, such as an id, a date or an address, and no name that a programmer wrote. */
const DATA_KEY = /^\d+$|^\d{4}-\d\d|.@.|^(?=.*\d)[\da-f-]{16,}$|^(?=.*\d.*\d.*\d)\S{20,}$/i
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/
const PRIMITIVES = ['string', 'number', 'boolean', 'null']

/** What has been seen at one place in the values. */
export class Shape {
  /** How many values have been seen here. */
  private seen = 0
  private readonly primitives = new Set<string>()
  private items?: Shape
  private objects = 0
  private properties = new Map<string, Shape>()
  /** Once the objects here have turned out to be maps: their values. */
  private values?: Shape
  private isTooDeep = false

  get isEmpty(): boolean {
    return this.seen === 0
  }

  add(value: unknown, depth = 0): void {
    this.seen++
    if (value === null || typeof value !== 'object') {
      this.primitives.add(value === null ? 'null' : typeof value)
    } else if (depth === MAX_DEPTH) {
      this.isTooDeep = true
    } else if (Array.isArray(value)) {
      this.items ??= new Shape()
      for (const item of value) this.items.add(item, depth + 1)
    } else {
      this.objects++
      for (const [key, member] of Object.entries(value)) this.shapeAt(key).add(member, depth + 1)
    }
  }

  /** Takes in all that `other` has seen, and leaves that as it is. */
  merge(other: Shape): void {
    this.seen += other.seen
    this.objects += other.objects
    this.isTooDeep ||= other.isTooDeep
    for (const primitive of other.primitives) this.primitives.add(primitive)
    if (other.items) (this.items ??= new Shape()).merge(other.items)
    if (other.values) this.turnIntoMap().merge(other.values)
    for (const [key, shape] of other.properties) this.shapeAt(key).merge(shape)
  }

  /** @param isSecret Whether a key must not be shown. Its object is then written as a map. */
  show(isSecret: (key: string) => boolean, indent = ''): string {
    return this.alternatives(isSecret, indent).join(' | ')
  }

  private alternatives(isSecret: (key: string) => boolean, indent: string): string[] {
    if (this.isEmpty || this.isTooDeep) return ['unknown']
    const found = this.objects ? [this.showObject(isSecret, indent)] : []
    if (this.items) {
      const items = this.items.alternatives(isSecret, indent)
      found.push(items.length > 1 ? `(${items.join(' | ')})[]` : `${items[0]}[]`)
    }
    return [...found, ...PRIMITIVES.filter((name) => this.primitives.has(name))]
  }

  private showObject(isSecret: (key: string) => boolean, indent: string): string {
    if ([...this.properties.keys()].some(isSecret)) this.turnIntoMap()
    if (!this.properties.size)
      return `Record<string, ${(this.values ?? new Shape()).show(isSecret, indent)}>`
    const inner = `${indent}  `
    const lines = Array.from(this.properties, ([key, shape]) => {
      const name = IDENTIFIER.test(key) ? key : JSON.stringify(key)
      return `${inner}${name}${shape.seen < this.objects ? '?' : ''}: ${shape.show(isSecret, inner)}\n`
    })
    return `{\n${lines.join('')}${indent}}`
  }

  private shapeAt(key: string): Shape {
    const known = this.values ?? this.properties.get(key)
    if (known) return known
    if (DATA_KEY.test(key) || this.properties.size === MAX_PROPERTIES) return this.turnIntoMap()
    const shape = new Shape()
    this.properties.set(key, shape)
    return shape
  }

  private turnIntoMap(): Shape {
    this.values ??= new Shape()
    for (const shape of this.properties.values()) this.values.merge(shape)
    this.properties = new Map()
    return this.values
  }
}
