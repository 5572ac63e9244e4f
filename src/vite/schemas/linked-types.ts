import { CompilingResolver } from '../../validate/compiling-resolver.js'
import type { RefTarget } from '../../schema/node.js'
import { messageOf } from '../../schema/schema-error.js'
import { positionOf } from './schema-file.js'
import { problemIn, type Source } from './schema-set.js'

/** The types of some documents, linked as the page would link them. */
export class LinkedTypes {
  readonly resolver = new CompilingResolver()

  constructor(readonly sources: Source[]) {
    for (const { json, options } of sources) this.resolver.load(JSON.parse(json), options)
  }

  /** Per name or address, its unit or the error that using it gives. Built-in names are left out. */
  link(names: Iterable<string>): Map<string, RefTarget | string> {
    const attempt = (name: string): RefTarget | string | undefined => {
      try {
        return this.resolver.link(name).refTarget
      } catch (thrown) {
        return messageOf(thrown)
      }
    }
    // After a failure the linker starts afresh. Linking the good ones again makes them share units.
    const first = [...names].map((name) => [name, attempt(name)] as const)
    return new Map(
      first.flatMap(([name, found]) =>
        found ? [[name, typeof found === 'string' ? found : attempt(name)!]] : [],
      ),
    )
  }

  /** The linker's "In file#/pointer: …" with the file's line in front. */
  locate(message: string, root: string): string {
    for (const { path, options } of this.sources) {
      const start = `In ${options.uri}`
      const [, pointer = '', cause] = /^(?:#(.*?))?: (.*)/s.exec(message.slice(start.length)) ?? []
      if (path && cause && message.startsWith(start)) {
        return problemIn(path, root, cause, positionOf(path, pointer)).message
      }
    }
    return message
  }

  /** What is wrong with any of the named types, or looks wrong. */
  complaints(root: string): string[] {
    const hints: string[] = []
    const errors = this.resolver.list().flatMap(({ address }) => {
      const found = this.link([address]).get(address)
      hints.push(...this.resolver.takeHints())
      return typeof found === 'string' ? found : []
    })
    return [...new Set([...errors, ...hints])].map((message) => this.locate(message, root))
  }
}

/** Whether an expression can hold the name. One with a space or a bracket needs its address. */
export function isBareName(name: string): boolean {
  return /^[^\s|&()[\]<>?!,'"`#]+$/.test(name)
}
