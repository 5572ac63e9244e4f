import { ignoredFieldsIn } from '../ignore/ignore-file.js'
import { appError } from '../messages.js'
import type { PluginState } from '../state.js'
import { readSchemaSet, type SchemaSet } from './schema-set.js'

function haveSameFiles(a: SchemaSet, b: SchemaSet): boolean {
  return (
    a.files.size === b.files.size &&
    [...a.files].every(([path, contents]) => b.files.get(path) === contents)
  )
}

/** Keeps the files of the `schemas` option in memory, and says what is wrong with them. */
export class SchemaLoader {
  private latest?: SchemaSet

  constructor(private readonly state: PluginState) {}

  /** The same object until a file changes, so `===` tells whether one has. */
  get current(): SchemaSet {
    return this.latest ?? this.refresh()
  }

  /** Reads the files that have changed, and looks for new ones. */
  refresh(): SchemaSet {
    const { state, latest: previous } = this
    const { root } = state
    const next = readSchemaSet(state.settings.schemas, {
      root,
      previous,
      withLocations: state.config.command === 'serve',
      ignoredFields: state.config.command === 'build' ? ignoredFieldsIn(root) : undefined,
    })
    if (previous && haveSameFiles(previous, next)) return previous
    this.latest = next
    state.forgetWarnings()
    for (const pattern of next.unmatched) {
      if (previous?.unmatched.includes(pattern)) continue
      state.warn(
        `${JSON.stringify(pattern)} in "schemas" matches no JSON or YAML file under ${root}.`,
      )
    }
    // While serving, a broken file stops nothing. Elsewhere `assertReadable` throws.
    if (state.isServing) {
      for (const { message } of next.problems) state.config.logger.error(`[storeguard] ${message}`)
    }
    return next
  }

  /** Has a watching build or test run start again when one of the files changes. */
  watchFiles(watcher: { addWatchFile(path: string): void }): void {
    for (const path of this.current.files.keys()) watcher.addWatchFile(path)
  }

  assertReadable(): void {
    const { problems } = this.current
    if (problems.length) throw appError(problems.map(({ message }) => message).join('\n'))
  }
}
