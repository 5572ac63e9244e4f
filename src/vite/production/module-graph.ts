import { isOwnFile } from '../own-package.js'
import { apiName, definitionOf, originOf, originOfBinding, type Origin } from './origin.js'
import { outlineOf, type Outline, type Site } from './outline.js'
import { childrenOf, keyName, type Node, type Parse } from './syntax.js'

/** What Rollup and Rolldown both offer once every module is loaded. */
export interface Bundler {
  parse: Parse
  getModuleIds(): Iterable<string>
  getModuleInfo(id: string): {
    code: string | null
    importers: readonly string[]
    dynamicImporters: readonly string[]
  } | null
  resolve(source: string, importer: string): Promise<{ id: string } | null>
}

export interface Module extends Outline {
  id: string
}

const MENTIONS_US = /["'`]storeguard(\/\w+)?["'`]|\bdefineStore\b/

/** The modules that can reach Storeguard, directly or through the exports of others. */
export class ModuleGraph {
  readonly modules = new Map<string, Module>()
  private readonly targets = new Map<string, Promise<string | undefined>>()

  constructor(private readonly bundler: Bundler) {}

  async explore(): Promise<void> {
    const { bundler } = this
    const pending = [...bundler.getModuleIds()].filter(
      (id) => !isOwnFile(id) && MENTIONS_US.test(bundler.getModuleInfo(id)?.code ?? ''),
    )
    const passOn = new Set<string>()
    for (const id of pending) {
      const info = bundler.getModuleInfo(id)
      if (!info?.code || passOn.has(id)) continue
      const module = this.modules.get(id) ?? {
        id,
        ...outlineOf(info.code, (code) => bundler.parse(code)),
      }
      this.modules.set(id, module)
      if (!(await this.exportsOurs(module))) continue
      passOn.add(id)
      pending.push(...info.importers, ...info.dynamicImporters)
    }
  }

  /** As `apiName`, but through any re-export. */
  async nameAt(module: Module, site: Site): Promise<string | undefined> {
    return this.follow(module, originOf(site))
  }

  private async exportsOurs(module: Module): Promise<boolean> {
    const origins = [
      ...module.stars.map((source) => ({ source, path: [] })),
      ...[...module.exports.values()].flatMap((binding) => {
        // An exported object may hold a guard: `export default { guard }`.
        const literal: Node | undefined = binding.init && definitionOf(binding.init).node
        const keys =
          literal?.type === 'ObjectExpression'
            ? childrenOf(literal).flatMap((each) => keyName(each) ?? [])
            : []
        return [[], ...keys.map((key) => [key])].map((rest) => originOfBinding(binding, rest))
      }),
    ]
    for (const origin of origins) {
      const isNamespace =
        origin && !origin.path.length && (await this.target(module, origin.source))
      if (isNamespace || (await this.follow(module, origin))) return true
    }
    return false
  }

  private async target(from: Module, source: string): Promise<Module | undefined> {
    const key = `${from.id}\n${source}`
    if (!this.targets.has(key)) {
      this.targets.set(
        key,
        this.bundler.resolve(source, from.id).then((found) => found?.id),
      )
    }
    return this.modules.get((await this.targets.get(key)) ?? '')
  }

  private async follow(
    from: Module,
    origin: Origin | undefined,
    seen = new Set<string>(),
  ): Promise<string | undefined> {
    const direct = apiName(origin)
    if (direct || !origin?.path.length) return direct
    const module = await this.target(from, origin.source)
    const [name, ...rest] = origin.path
    const step = `${module?.id}\n${name}`
    if (!module || seen.has(step)) return undefined
    seen.add(step)
    const binding = module.exports.get(name!)
    if (binding) return this.follow(module, originOfBinding(binding, rest), seen)
    for (const source of name === 'default' ? [] : module.stars) {
      const found = await this.follow(module, { source, path: origin.path }, seen)
      if (found) return found
    }
    return undefined
  }
}
