import type { Plugin } from 'vite'
import { keyOf } from '../../validate/precompiled/table.js'
import { resolveUri, ROOT_URI } from '../../schema/uri.js'
import type { Parse } from '../production/syntax.js'
import type { Project } from '../project.js'
import { toJsonText } from '../schemas/json.js'
import { isBareName, LinkedTypes } from '../schemas/linked-types.js'
import type { Source } from '../schemas/schema-set.js'
import { isScript, SETUP, withImports } from '../setup.js'
import { tableCode } from './table-code.js'

export type Collect = () => Promise<{ uri: string; document: object }[]>

/** One module per address that is no type's name, such as `api.yaml#/paths/…/schema`. */
const ADDRESS = 'virtual:storeguard/address/'
/** A word in a string, between the signs that an expression may put around it. */
const WORD =
  /(?<=["'`|(<]\s?)[^\s|&()[\]<>?!,'"`\\]*[#.:$][^\s|&()[\]<>?!,'"`\\]+(?=\s?["'`|)>[?!])/g

/** All that the build knows of the types, linked once. */
class Known {
  readonly types: LinkedTypes
  readonly names: Set<string>
  private readonly keys: Set<string>
  private readonly documents: Set<string>

  constructor(sources: Source[]) {
    this.types = new LinkedTypes(sources)
    const named = this.types.resolver.list()
    const bare = named.map(({ name }) => name).filter(isBareName)
    this.names = new Set([...named.map(({ address }) => address), ...bare])
    this.keys = new Set([...this.names].map(keyOf))
    const uris = sources.flatMap(({ json, options }) => [
      options.uri,
      ...Array.from(json.matchAll(/"\$?id":"([^"#]+)/g), ([, id]) => id!),
    ])
    this.documents = new Set(uris.map((uri) => resolveUri(uri, ROOT_URI)[0]))
  }

  /** Whether the word points into a document, at something that has no validator yet. */
  isFurtherAddress(word: string): boolean {
    // The path of an import may well be a schema file's.
    if (this.keys.has(keyOf(word)) || /^[./][^#]*$/.test(word)) return false
    const [path, fragment] = word.replace(/^\$/, '').split('#') as [string, string?]
    if (!path) return this.names.has(fragment!)
    return this.names.has(path) || this.documents.has(resolveUri(path, ROOT_URI)[0])
  }
}

/** Generates validators for the schema files and the inferred types. */
export function precompilePlugin(project: Project, collect?: Collect): Plugin {
  let known: Promise<Known> | undefined

  async function gather(): Promise<Known> {
    const inferred = ((await collect?.()) ?? []).map(({ uri, document }) => ({
      json: toJsonText(document),
      options: { uri, inferred: true },
    }))
    return new Known([...project.schemas.sources, ...inferred])
  }

  async function generate(address: string | undefined, parse: Parse): Promise<string> {
    const { types, names } = await (known ??= gather())
    const { root } = project.config
    const linked = types.link(address ? [address] : names)
    const { code, failures } = tableCode(linked, address ? [] : types.resolver.list(), parse)
    // A bare name can only add that it is ambiguous, which is no fault until it is used.
    const errors = [...linked].flatMap(([name, found]) =>
      typeof found === 'string' && !isBareName(name)
        ? `${name} cannot be precompiled. ${types.locate(found, root)}`
        : [],
    )
    project.warnOfAll([...errors, ...failures])
    return linked.size ? code : ''
  }

  return {
    name: 'storeguard:precompile',
    enforce: 'post',
    apply: 'build',
    buildStart() {
      known = undefined
    },
    resolveId: {
      order: 'pre',
      filter: { id: /^virtual:storeguard\/address\// },
      handler: (id) => ({ id: `\0${id}`, moduleSideEffects: true }),
    },
    load: {
      filter: { id: /virtual:storeguard\/(setup$|address\/)/ },
      async handler(id) {
        if (project.production !== 'precompile') return undefined
        // A worker's bundle is made again only for the files that it has asked for itself.
        for (const path of project.schemas.files.keys()) this.addWatchFile(path)
        const address =
          id === `\0${SETUP}`
            ? undefined
            : Buffer.from(id.slice(ADDRESS.length + 1), 'hex').toString()
        return {
          code: await generate(address, this.parse.bind(this) as Parse),
          map: { mappings: '' },
        }
      },
    },
    transform: {
      order: 'post',
      async handler(code, id) {
        if (project.production !== 'precompile' || !isScript(id) || id.includes('/node_modules/'))
          return undefined
        const all = await (known ??= gather())
        const addresses = [...new Set(code.match(WORD))].filter((word) =>
          all.isFurtherAddress(word),
        )
        // In hex, no other plugin takes the id for a file's name or a query.
        const ids = addresses.map((address) => ADDRESS + Buffer.from(address).toString('hex'))
        return ids.length ? withImports(code, ids) : undefined
      },
    },
  }
}
