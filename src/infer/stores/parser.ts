import { scriptOf, withSyntax } from '../compiler/scripts.js'
import { startCompiler, type API } from '../compiler/typescript.js'
import { findStoreCalls, type StoreCall } from './calls.js'
import { findSetupFunction, findSetupVariables } from './setup-variables.js'

/** Where a `defineStore` call stands in a file's text, as offsets. */
export interface StorePosition {
  name: string
  /** The start of the top-level statement that holds the call. */
  statementStart: number
  argumentsStart: number
  argumentsEnd: number
  /** For a setup store, its unreturned variables, and a place where they all have their values. */
  variables?: { names: string[]; offset: number }
}

/**
 * Finds the stores in the code that is being served. It only parses, and has a small compiler
 * process to itself, so it answers at once while the other one is busy with types.
 */
export class StoreParser {
  private compiler?: API

  constructor(private readonly root: string) {}

  find(file: string, code: string): StorePosition[] {
    const script = scriptOf(this.root, file, code)
    if (!script) return []
    const parse = (): StorePosition[] => {
      this.compiler ??= startCompiler(this.root)
      return withSyntax(this.compiler, script, (source) => findStoreCalls(source).map(positionOf))
    }
    try {
      return parse()
    } catch {
      // The process may have ended since the last file.
      this.close()
      return parse()
    }
  }

  close(): void {
    const { compiler } = this
    this.compiler = undefined
    try {
      compiler?.close()
    } catch {
      // It has ended already.
    }
  }
}

function positionOf({ name, call, statement }: StoreCall): StorePosition {
  const variables = findSetupVariables(findSetupFunction(call))
  return {
    name,
    statementStart: statement.getStart(),
    argumentsStart: call.arguments.pos,
    argumentsEnd: call.end - 1,
    variables: variables && {
      names: variables.called.map(({ text }) => text),
      offset: variables.returnStatement.getStart(),
    },
  }
}
