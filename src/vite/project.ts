import type { ResolvedConfig } from 'vite'
import type { Production, Settings } from './options.js'
import { printable } from './printable.js'
import { readSchemaSet, type SchemaSet } from './schemas/schema-set.js'

const MAX_WARNINGS = 20

/** What the parts of the plugin share. */
export class Project {
  config!: ResolvedConfig
  /** What this run does with guards. */
  production: Production = 'keep'
  private current?: SchemaSet
  private told = new Set<string>()

  constructor(readonly settings: Settings) {}

  get isVitest(): boolean {
    return this.config.plugins.some(({ name }) => /^vitest(:|$)/.test(name))
  }

  /** A person is at the page: a broken file is shown to them, and stops nothing. */
  get isServing(): boolean {
    return this.config.command === 'serve' && !this.isVitest
  }

  get schemas(): SchemaSet {
    if (!this.current) this.refresh()
    return this.current!
  }

  /** Reads the files again. `schemas` stays the same object if none has changed. */
  refresh(): void {
    const { root, logger } = this.config
    const previous = this.current
    const next = readSchemaSet(this.settings.schemas, root, previous)
    const isSame =
      previous?.files.size === next.files.size &&
      [...next.files].every(([path, contents]) => previous.files.get(path) === contents)
    if (isSame) return
    this.current = next
    this.told = new Set()
    for (const pattern of next.unmatched) {
      if (previous?.unmatched.includes(pattern)) continue
      this.warn(
        `${JSON.stringify(pattern)} in "schemas" matches no JSON or YAML file under ${root}.`,
      )
    }
    if (this.isServing)
      for (const { message } of next.problems) logger.error(`[storeguard] ${message}`)
  }

  /** Each warning is told once, however many environments are built. */
  warn(text: string): void {
    if (this.told.has(text)) return
    this.told.add(text)
    this.config.logger.warn(`[storeguard] ${printable(text)}`)
  }

  /** One broken schema may break hundreds that refer to it. */
  warnOfAll(texts: string[]): void {
    for (const text of texts.slice(0, MAX_WARNINGS)) this.warn(text)
    if (texts.length > MAX_WARNINGS)
      this.warn(`And ${texts.length - MAX_WARNINGS} more like these.`)
  }

  assertReadable(): void {
    const { problems } = this.schemas
    if (problems.length) throw stop(problems.map(({ message }) => message).join('\n'))
  }
}

/** An error about the app, where a stack through this plugin would only hide the message. */
export function stop(text: string): Error {
  const error = new Error(`[storeguard] ${printable(text)}`)
  error.stack = String(error)
  return error
}
