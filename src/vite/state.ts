import type { ResolvedConfig } from 'vite'
import { printable } from './messages.js'
import { productionIn, type Production, type Settings, type Strictness } from './options.js'

const MAX_WARNINGS = 20

/** Under Vite 8's `experimental.bundledDev`, the dev server serves a bundle and no single modules. */
export function isBundledDev({ experimental }: ResolvedConfig): boolean {
  return Boolean((experimental as { bundledDev?: boolean }).bundledDev)
}

/**
 * What the Vite plugins from one call of `storeguard()` share: the options, Vite's config and a way
 * to warn. All but `settings` can be used from `configResolved` on.
 */
export class PluginState {
  config!: ResolvedConfig
  /** What this run does with guards. It is `'keep'` in all but a production build. */
  production: Production = 'keep'
  private readonly warned = new Set<string>()

  /** A framework gives `projectRoot` where that is not Vite's root. */
  constructor(
    readonly settings: Settings,
    private readonly projectRoot?: string,
  ) {}

  /** Where the paths in options and in messages start. In Nuxt, Vite's own root is `app/` below it. */
  get root(): string {
    return this.projectRoot ?? this.config.root
  }

  setConfig(config: ResolvedConfig): void {
    this.config = config
    this.production = productionIn(config, this.settings)
  }

  get isVitest(): boolean {
    return this.config.plugins.some(({ name }) => /^vitest(:|$)/.test(name))
  }

  /** A dev server with a person at the page, as opposed to a build or a test run. */
  get isServing(): boolean {
    return this.config.command === 'serve' && !this.isVitest
  }

  /** What `requests` or `props` comes to in this run. No build has them, and Vitest no advisory check. */
  strictnessOf(option: 'requests' | 'props'): Strictness {
    const given = this.settings[option]
    return (given === 'warn' ? this.isServing : this.config.command === 'serve') && given
  }

  get isBundledDev(): boolean {
    return isBundledDev(this.config)
  }

  /** Each warning is printed once, however many environments are built. */
  warn(text: string): void {
    if (this.warned.has(text)) return
    this.warned.add(text)
    this.config.logger.warn(`[storeguard] ${printable(text)}`)
  }

  /** Prints the first few of a list. One broken schema may break hundreds that refer to it. */
  warnOfAll(texts: string[]): void {
    for (const text of texts.slice(0, MAX_WARNINGS)) this.warn(text)
    const more = texts.length - MAX_WARNINGS
    if (more > 0) this.warn(`And ${more} more like these.`)
  }

  /** After an edit, a warning that still applies is worth printing again. */
  forgetWarnings(): void {
    this.warned.clear()
  }
}
