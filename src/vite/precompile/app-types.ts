import { resolveUri, ROOT_URI } from '../../schema/uri.js'
import { keyOf } from '../../validate/precompiled/table.js'
import { isBareName, LinkedTypes } from '../schemas/linked-types.js'
import type { DocumentToLoad } from '../schemas/schema-set.js'

/**
 * A word in a string that may be an address: it has one of `#.:$`, and stands between the signs
 * that a type expression may put around a name.
 */
const POSSIBLE_ADDRESS =
  /(?<=["'`|(<]\s?)[^\s|&()[\]<>?!,'"`\\]*[#.:$][^\s|&()[\]<>?!,'"`\\]+(?=\s?["'`|)>[?!])/g
const IMPORT_PATH = /^[./][^#]*$/

function urisOf({ json, options }: DocumentToLoad): string[] {
  const ids = [...json.matchAll(/"\$?id":"([^"#]+)/g)].flatMap(([, id]) => id ?? [])
  return [options.uri, ...ids].map((uri) => resolveUri(uri, ROOT_URI)[0])
}

/**
 * All the types of one build, from schema files and from inference. A precompiled app cannot
 * compile a type that it meets later, so the build has to know beforehand which ones get a
 * validator.
 */
export class AppTypes {
  readonly linked: LinkedTypes
  /** The name and the address of every named type. These always get a validator. */
  readonly names: Set<string>
  private readonly tableKeys: Set<string>
  private readonly documentUris: Set<string>

  constructor(documents: DocumentToLoad[]) {
    this.linked = new LinkedTypes(documents)
    const named = this.linked.resolver.list()
    const bareNames = named.map(({ name }) => name).filter(isBareName)
    this.names = new Set([...named.map(({ address }) => address), ...bareNames])
    this.tableKeys = new Set([...this.names].map(keyOf))
    this.documentUris = new Set(documents.flatMap(urisOf))
  }

  /** The addresses in a module's strings that point into a document, at a schema with no name. */
  unnamedAddressesIn(code: string): string[] {
    return [...new Set(code.match(POSSIBLE_ADDRESS))].filter((word) => this.isUnnamedAddress(word))
  }

  private isUnnamedAddress(word: string): boolean {
    // The path of an import may well be a schema file's.
    if (this.tableKeys.has(keyOf(word)) || IMPORT_PATH.test(word)) return false
    const [path, fragment = ''] = word.replace(/^\$/, '').split('#')
    if (!path) return this.names.has(fragment)
    return this.names.has(path) || this.documentUris.has(resolveUri(path, ROOT_URI)[0])
  }
}
