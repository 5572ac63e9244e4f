import { isObjectLike } from '../../schema/kinds.js'

/** Unlike `Object.assign`, it copies a key named `__proto__` as any other. */
const FILL =
  'const fill = (target, source) => Object.defineProperties(target, Object.getOwnPropertyDescriptors(source))'

function primitiveCode(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value) : String(value)
}

function emptyLiteral(value: object): string {
  if (Array.isArray(value)) return '[]'
  return Object.getPrototypeOf(value) ? '{}' : '{__proto__:null}'
}

/**
 * Writes plain data as JavaScript. Unlike JSON, it keeps cycles, and an object that occurs twice
 * stays one object: it gets a variable. Functions are left out.
 */
export class DataCode {
  private readonly seen = new Set<object>()
  private readonly names = new Map<object, string>()

  /** Must see all data before any code is asked for. */
  visit(root: unknown): void {
    const pending = [root]
    while (pending.length) {
      const value = pending.pop()
      if (!isObjectLike(value)) continue
      if (this.seen.has(value)) this.nameOf(value)
      else for (const member of Object.values(value)) pending.push(member)
      this.seen.add(value)
    }
  }

  /** The variable that holds the object. */
  nameOf(value: object): string {
    if (!this.names.has(value)) this.names.set(value, `shared${this.names.size}`)
    return this.names.get(value)!
  }

  expression(value: unknown): string {
    return isObjectLike(value)
      ? (this.names.get(value) ?? this.literal(value))
      : primitiveCode(value)
  }

  /**
   * Declares the variables. All are made empty first and filled after, so that cycles can close.
   */
  declarations(): string {
    const shared = [...this.names]
    return [
      FILL,
      ...shared.map(([value, name]) => `const ${name} = ${emptyLiteral(value)}`),
      ...shared.map(([value, name]) => `fill(${name}, ${this.literal(value)})`),
    ].join(';\n')
  }

  private literal(value: object): string {
    if (Array.isArray(value)) return `[${value.map((each) => this.expression(each))}]`
    const members = Object.entries(value)
      .filter(([, member]) => typeof member !== 'function')
      .map(([key, member]) => {
        const name = key === '__proto__' ? '["__proto__"]' : JSON.stringify(key)
        return `${name}:${this.expression(member)}`
      })
    return `{${Object.getPrototypeOf(value) ? members : ['__proto__:null', ...members]}}`
  }
}
