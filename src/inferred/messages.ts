// What inference hands to the running app, in generated modules and over the dev server's socket.
import type { TypesProblem } from '../guard/coverage.js'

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
  /** It was found by its type, so only a value that came from outside is reported. Never in a build. */
  isOutsideOnly?: boolean
  /** The value has been awaited, so it comes seldom, and may be worth a search. */
  isAsync?: boolean
  /** Equal for places of the same type. Never in a build. */
  schemaHash?: string
}

/** What is inferred for the arguments of one function of an API module. */
export interface InferredRequest {
  /** Of the function. The subject is `requests.<name>`. */
  name: string
  args: InferredType[]
  rest?: InferredType
  /** Of the parameters. They tell which arguments are secret. */
  names: string[]
  loose?: string[]
}

/** What is inferred for one prop of a component. */
export interface InferredProp {
  type: InferredType
  loose?: string[]
  /** Equal for props of the same type. */
  schemaHash: string
  isOptional?: boolean
  /** Whatever `type` says. */
  allowsNull?: boolean
}

export type InferredProps = Record<string, InferredProp>

export interface InferredComponent {
  /** For a union, each prop with all the types that it may have. */
  props: InferredProps
  /** Where one prop, the `tag`, tells which branch of a union the others must fit. */
  union?: { tag: string; branches: { tags: unknown[]; props: InferredProps }[] }
}

/** The tag of a component in a template. */
export interface TemplateTag {
  name: string
  line: number
  column: number
  /** The props that it binds, and those that it gives as text. */
  props: string[]
  literals: Record<string, string>
  /** It may give any other prop, as with `v-bind="all"`. */
  hasSpread?: boolean
}

export interface TemplateTags {
  /** The file's absolute path, as Vue knows it, and its path from the root. */
  id: string
  file: string
  tags: TemplateTag[]
}

/** All that is inferred for one source file, by the names of its places. */
export interface FileTypes {
  /** Null for a `defineStore` that is not Pinia's. */
  stores: Record<string, InferredContract | null>
  replies: Record<string, InferredReply>
  requests?: Record<string, InferredRequest>
  components?: Record<string, InferredComponent>
}

/**
 * A file's `FileTypes`, or a JSON Schema document. Updates may come in any order, since a module
 * with older types may run late. So each has a version, and the highest wins.
 */
export interface Versioned {
  /** The file's path from the root, or the document's URI. */
  key: string
  version: number
  /** As text, which is parsed only if it is used. Null for one that is gone. */
  json: string | null
}

/** Tells the app what has changed in its types. */
export interface TypesUpdate {
  version: number
  files: Versioned[]
  documents: Versioned[]
  /** The files whose types do not count now. Right after an edit, that may be any of them. */
  unread: string[] | 'all'
  /** True while any file that a page has loaded lacks its types, whether its code has run or not. */
  isReading?: boolean
  /** False while the compiler is out of order, so that nothing is being read. */
  hasCompiler: boolean
  /** True if it is out of order although it can run on this machine. That fails a test. */
  compilerFailed?: boolean
  problems: TypesProblem[]
}

/** Where a page can wait for its types, below Vite's `base`. */
export const WAIT_PATH = '__storeguard/types'

/** The events between a dev server and its pages. */
export const EVENTS = {
  /** From the page, once it has loaded: `{ since }`, the version that it has. */
  wanted: 'storeguard:types-wanted',
  /** To the page: a `TypesUpdate`, and `since` which version it has all changes. */
  update: 'storeguard:types',
}

/** What a tap is given. See `taps.ts`. */
export type TapRole =
  /** The arguments of a `defineStore` call whose types are inferred. */
  | 'store'
  /** Those of one whose types are not. */
  | 'definition'
  /** The variables that a setup function does not return. */
  | 'variables'
  /** The module `vue`, as an instance of a component starts. */
  | 'props'
  /** The `TemplateTags` of a `.vue` file. */
  | 'template'
  /** Nothing. It runs as an API function begins, and gives back the stack of the caller. */
  | 'enter'
  /** The arguments of an API function, as it begins. */
  | 'arguments'
  /** A value at a place that may be checked strictly. */
  | 'reply'
  /** What any other call has given. */
  | 'call'
  /** Any other value that meets a type. */
  | 'value'

export interface TapAddress {
  role: TapRole
  /** Tells apart the apps that share a page or a process. */
  app: string
  /** From the root. */
  file: string
  /** That of the place in its file. */
  name: string
}

/** The id in the app's code. It is one string, which a tap can look up without building anything. */
export function tapId({ role, app, file, name }: TapAddress): string {
  return [role, app, file, name].join('|')
}

export function addressOfTap(id: string): TapAddress {
  const [role, app = '', file = '', ...name] = id.split('|')
  return { role: role as TapRole, app, file, name: name.join('|') }
}
