import { apiName } from '../analysis/api-name.js'
import {
  parseModule,
  type Binding,
  type ImportedValue,
  type ParsedModule,
} from '../../syntax/parse-module.js'
import { childrenOf, keyName, parserOf, type Node } from '../../syntax/nodes.js'
import { definitionOf, importBehind, importBehindBinding } from '../../syntax/trace-value.js'
import { isOurs, PINIA_ITSELF } from '../scripts.js'

/** What Rollup and Rolldown both offer once every module is loaded. */
export interface Bundler {
  parse(code: string): unknown
  getModuleIds(): Iterable<string>
  getModuleInfo(id: string): {
    code: string | null
    importers: readonly string[]
    dynamicImporters: readonly string[]
  } | null
  resolve(specifier: string, importer: string): Promise<{ id: string } | null>
}

export interface AppModule extends ParsedModule {
  id: string
}

const MENTIONS_API = /["'`]storeguard(\/\w+)?["'`]|\bdefineStore\b/

/** The binding, and for an object literal each property: `export default { guard }` holds a guard. */
function withProperties(module: ParsedModule, binding: Binding): Binding[] {
  const literal = 'expression' in binding ? definitionOf(module, binding.expression) : undefined
  const properties = literal?.type === 'ObjectExpression' ? childrenOf(literal) : []
  const keys = properties.flatMap((property) => keyName(property) ?? [])
  return [binding, ...keys.map((key) => ({ ...binding, path: [...binding.path, key] }))]
}

/**
 * The modules of a build that can reach our API, directly or through the exports of others. Only
 * these are parsed, which keeps the audit cheap in a large app.
 */
export class ApiImporters {
  readonly modules = new Map<string, AppModule>()
  private readonly resolvedIds = new Map<string, Promise<string | undefined>>()

  constructor(private readonly bundler: Bundler) {}

  /** Starts at the modules that name us, and goes on to the importers of those that re-export us. */
  async find(): Promise<void> {
    const { bundler } = this
    const pending = [...bundler.getModuleIds()]
      .filter((id) => !isOurs(id) && !PINIA_ITSELF.test(id))
      .filter((id) => MENTIONS_API.test(bundler.getModuleInfo(id)?.code ?? ''))
    const reExporters = new Set<string>()
    for (const id of pending) {
      const info = bundler.getModuleInfo(id)
      if (!info?.code || reExporters.has(id)) continue
      const module = this.modules.get(id) ?? { id, ...parseModule(info.code, parserOf(bundler)) }
      this.modules.set(id, module)
      if (!(await this.exportsApi(module))) continue
      reExporters.add(id)
      pending.push(...info.importers, ...info.dynamicImporters)
    }
  }

  /** The `apiName` of an expression, through any number of re-exports. */
  apiNameOf(module: AppModule, node: Node): Promise<string | undefined> {
    return this.follow(module, importBehind(module, node))
  }

  private async exportsApi(module: AppModule): Promise<boolean> {
    const exported: ImportedValue[] = [
      ...module.starExports.map((specifier) => ({ specifier, path: [] })),
      ...[...module.exports.values()]
        .flatMap((binding) => withProperties(module, binding))
        .flatMap((binding) => importBehindBinding(module, binding) ?? []),
    ]
    for (const value of exported) {
      const isWholeImporter = !value.path.length && (await this.resolve(module, value.specifier))
      if (isWholeImporter || (await this.follow(module, value))) return true
    }
    return false
  }

  /** The module that a specifier means, if it is one of `modules`. */
  private async resolve(importer: AppModule, specifier: string): Promise<AppModule | undefined> {
    const key = `${importer.id}\n${specifier}`
    if (!this.resolvedIds.has(key)) {
      const id = this.bundler.resolve(specifier, importer.id).then((found) => found?.id)
      this.resolvedIds.set(key, id)
    }
    return this.modules.get((await this.resolvedIds.get(key)) ?? '')
  }

  /** `seen` ends the search where modules re-export each other. */
  private async follow(
    importer: AppModule,
    value: ImportedValue | undefined,
    seen = new Set<string>(),
  ): Promise<string | undefined> {
    const direct = apiName(value)
    const [name, ...rest] = value?.path ?? []
    if (direct || !value || name === undefined) return direct
    const module = await this.resolve(importer, value.specifier)
    const step = `${module?.id}\n${name}`
    if (!module || seen.has(step)) return undefined
    seen.add(step)

    const binding = module.exports.get(name)
    if (binding) {
      const member = { ...binding, path: [...binding.path, ...rest] }
      return this.follow(module, importBehindBinding(module, member), seen)
    }
    // `export *` does not pass a default export on.
    for (const specifier of name === 'default' ? [] : module.starExports) {
      const found = await this.follow(module, { specifier, path: value.path }, seen)
      if (found) return found
    }
    return undefined
  }
}
