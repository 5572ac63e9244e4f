import type { DefineStoreCall } from './calls.js'
import { findSetupFunction, findSetupVariables } from './setup-variables.js'

/** Where a `defineStore` call stands in a file's text, as offsets. */
export interface StorePosition {
  name: string
  argumentsStart: number
  argumentsEnd: number
  /** For a setup store, its unreturned variables, and a place where they all have their values. */
  variables?: { names: string[]; offset: number }
}

export function positionOfStore({ name, call }: DefineStoreCall): StorePosition {
  const variables = findSetupVariables(findSetupFunction(call))
  return {
    name,
    argumentsStart: call.arguments.pos,
    argumentsEnd: call.end - 1,
    variables: variables && {
      names: variables.called.map(({ text }) => text),
      offset: variables.returnStatement.getStart(),
    },
  }
}
