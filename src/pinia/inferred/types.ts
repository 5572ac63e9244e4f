// What inference hands to the running app, by way of the Vite plugin's generated code.
import type { TypeResolver } from '../../validate/type-resolver.js'

/** A type expression, and what the app's code calls that type. */
export type InferredType = [expression: string, label: string]

/** The inferred type of a state key or getter, or the signature of an action. */
export interface InferredMember {
  /** The type or signature in words. */
  text: string
  /** Where the check falls short of the type. */
  loose?: string[]
  type?: InferredType
  args?: InferredType[]
  rest?: InferredType
  returns?: InferredType
  /** Of the parameters, which a minifier renames. They tell which arguments are secret. */
  names?: string[]
}

/** What is inferred for one `defineStore` call. */
export interface InferredContract {
  /** State and getters together, since only the running store knows which a ref is. */
  values: Record<string, InferredMember>
  actions: Record<string, InferredMember>
  /** The refs and reactive objects that a setup store does not return. Null where overridden. */
  privateValues?: Record<string, InferredMember | null>
  /** The private data of a setup store that nothing can watch, such as a plain `let`. */
  unwatchable?: string[]
  /** The keys that the state may lack at first. */
  optionalKeys?: string[]
}

/** What is inferred for one place where data enters the app. */
export interface InferredReply {
  /** Of the function. The subject is `replies.<name>`. */
  name: string
  kind: 'return' | 'value'
  type: InferredType
  loose?: string[]
  /** Where the client's envelope has the body, which alone is checked. */
  bodyKey?: string
  /** Whether the app has a default for an empty value, as in `JSON.parse(text) || []`. */
  hasFallback?: boolean
}

/** All that is inferred for an app. Keys end in ` in <file>`. */
export interface InferredTypes {
  documents: { uri: string; document: object }[]
  /** Null for a `defineStore` that is not Pinia's. */
  contracts: Record<string, InferredContract | null>
  replies: Record<string, InferredReply>
}

/** What the generated code keeps. It replaces the types when one is edited. */
export interface InferredApp extends InferredTypes {
  /** That of `_t`. In a precompiled build it alone has the types, and `documents` is empty. */
  resolver: TypeResolver
  /** True under a dev server, which may send newer types. */
  live: boolean
  /** From an edit until the new types arrive, the files whose types do not count. `'*'` is all. */
  outdated: string[]
  /** Called when the types or `outdated` have changed. */
  listeners: Set<() => void>
  /** By contract key, the unreturned variables of the setup function that has just run. */
  variables: Map<string, Record<string, unknown>>
}

/** Leads from a store or a reply to its types. */
export interface InferredLink {
  app: InferredApp
  key: string
}
