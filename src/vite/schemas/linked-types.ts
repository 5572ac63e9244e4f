import { CompilingResolver } from '../../validate/compiling-resolver.js'
import { genericNameAt } from '../../schema/expression.js'
import type { RefTarget } from '../../schema/node.js'
import { messageOf } from '../../schema/schema-error.js'
import { problemIn } from './file-error.js'
import { positionOf } from './schema-file.js'
import type { DocumentToLoad } from './schema-set.js'

/** A linked type, or the message of the error that using it gives. */
export type LinkResult = RefTarget | string

/**
 * The types of some documents with their `$ref`s resolved, by the same code as in the page.
 * Warnings, the `dts` file and precompiled validators all start from these.
 */
export class LinkedTypes {
  readonly resolver = new CompilingResolver()

  constructor(readonly documents: DocumentToLoad[]) {
    for (const { json, options } of documents) this.resolver.load(JSON.parse(json), options)
  }

  /** Links each name or address. Built-in names are left out of the result. */
  link(names: Iterable<string>): Map<string, LinkResult> {
    const attempt = (name: string): LinkResult | undefined => {
      try {
        return this.resolver.link(name).refTarget
      } catch (thrown) {
        return messageOf(thrown)
      }
    }
    const firstPass = new Map([...names].map((name) => [name, attempt(name)]))
    // A failure makes the linker forget what it has linked. In a second pass without failures,
    // types that refer to the same schema come to share one object for it.
    const results = new Map<string, LinkResult>()
    for (const [name, first] of firstPass) {
      const result = typeof first === 'object' ? attempt(name) : first
      if (result) results.set(name, result)
    }
    return results
  }

  /** Turns the linker's "In file#/pointer: cause" into "file:line:column: cause". */
  withFileAndLine(message: string, root: string): string {
    for (const { path, options } of this.documents) {
      const start = `In ${options.uri}`
      const [, pointer = '', cause] = /^(?:#(.*?))?: (.*)/s.exec(message.slice(start.length)) ?? []
      if (path && cause && message.startsWith(start)) {
        return problemIn(path, root, cause, positionOf(path, pointer)).message
      }
    }
    return message
  }

  /** What is wrong with any of the named types, or looks wrong. */
  warnings(root: string): string[] {
    const hints: string[] = []
    const errors = this.resolver.list().flatMap(({ address }) => {
      const found = this.link([address]).get(address)
      hints.push(...this.resolver.takeHints())
      return typeof found === 'string' ? found : []
    })
    return [...new Set([...errors, ...hints])].map((message) => this.withFileAndLine(message, root))
  }
}

/** Whether an expression can hold the name. Any other, such as one with a space, needs its address. */
export function isBareName(name: string): boolean {
  return /^[^\s|&()[\]<>?!,'"`#]+$/.test(name) || genericNameAt(name) === name
}
