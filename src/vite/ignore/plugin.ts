import { existsSync } from 'node:fs'
import { normalizePath, type Plugin, type ViteDevServer } from 'vite'
import { hiddenFieldId } from '../../infer/ignored-fields.js'
import type { IgnoreRule } from '../../report/ignore/rule.js'
import { messageOf } from '../../schema/schema-error.js'
import { appError } from '../messages.js'
import { takeEdits } from '../serve/edit-requests.js'
import type { SetupStep } from '../setup/module.js'
import { reloadSetup } from '../setup/reload.js'
import type { PluginState } from '../state.js'
import { readEdit } from './edit-request.js'
import { editIgnoreFile, ignoreFileIn, readIgnoreFile } from './ignore-file.js'

/** An editor empties a file before it writes it. */
const SETTLE_MS = 60

function editPathOf({ config }: PluginState): string {
  return `${config.base}__storeguard/ignore`
}

function setRulesCode(rules: IgnoreRule[]): string {
  return `context.reporter.ignored.set('file', ${JSON.stringify(rules)})`
}

/** For a build or a test run, which a broken file stops. */
function readOrThrow(root: string): IgnoreRule[] {
  const contents = readIgnoreFile(root)
  if (contents.problem !== undefined) throw appError(contents.problem)
  return contents.rules
}

/** A bundle is public. Reasons are notes among developers, and a field has its file's name in it. */
function forBundle({ reason: _, field, ...rule }: IgnoreRule): IgnoreRule {
  return field ? { field: hiddenFieldId(field), ...rule } : rule
}

/** Gives `_t` the rules of the ignore file. A stripped build has no use for them. */
export function loadIgnoreFileStep(state: PluginState): SetupStep {
  /** While a person is typing in the file, its known faults should not all come back. */
  let lastGoodRules: IgnoreRule[] = []

  function servingCode(): string {
    const contents = readIgnoreFile(state.root)
    if (contents.problem === undefined) lastGoodRules = contents.rules
    const file = JSON.stringify({ editPath: editPathOf(state), problem: contents.problem })
    return `${setRulesCode(lastGoodRules)}
context.reporter.ignored.file = { ...${file}, servedFrom: import.meta.url }`
  }

  return {
    isNeeded: () =>
      state.isServing || (state.production !== 'strip' && existsSync(ignoreFileIn(state.root))),
    code({ addWatchFile }) {
      if (state.isServing) return servingCode()
      addWatchFile(ignoreFileIn(state.root))
      const rules = readOrThrow(state.root)
      return setRulesCode(state.config.command === 'build' ? rules.map(forBundle) : rules)
    },
  }
}

function printProblem(state: PluginState): void {
  const { problem } = readIgnoreFile(state.root)
  if (problem && state.isServing) state.config.logger.error(`[storeguard] ${problem}`)
}

/** Gives a function that sends the file's rules to the app, unless the file is as it was the last time. */
function createSender(server: ViteDevServer, state: PluginState): () => void {
  let lastSent: string | undefined
  return () => {
    // An edit from the panel is sent at once, and then the watcher reports it too.
    const contents = JSON.stringify(readIgnoreFile(state.root))
    if (contents === lastSent) return
    lastSent = contents
    printProblem(state)
    reloadSetup(server).catch((error: unknown) => state.warn(messageOf(error)))
  }
}

/** Makes an edited, created or deleted file take effect. */
function watchIgnoreFile(server: ViteDevServer, state: PluginState, sendRules: () => void): void {
  let timer: NodeJS.Timeout | undefined
  // Vite watches only its own root, which in Nuxt is below the project's.
  if (state.root !== server.config.root) server.watcher.add(ignoreFileIn(state.root))
  server.watcher.on('all', (event, path) => {
    if (normalizePath(path) !== ignoreFileIn(state.root)) return
    // Under Vitest, modules import the set-up only if it was needed when they were transformed.
    if (state.isVitest && event !== 'change')
      for (const { moduleGraph } of Object.values(server.environments)) moduleGraph.invalidateAll()
    clearTimeout(timer)
    timer = setTimeout(sendRules, SETTLE_MS).unref()
  })
}

function takeRules(server: ViteDevServer, state: PluginState, sendRules: () => void): void {
  takeEdits(server, editPathOf(state), (body) => {
    const rules = editIgnoreFile(state.root, readEdit(body))
    // The watcher may be off, or may not have started yet.
    sendRules()
    return rules
  })
}

/** Stops a build for a broken ignore file. While serving, follows the file and takes the panel's edits. */
export function ignoreFilePlugin(state: PluginState): Plugin {
  return {
    name: 'storeguard:ignore',
    buildStart() {
      if (state.config.command !== 'build') return
      this.addWatchFile(ignoreFileIn(state.root))
      readOrThrow(state.root)
    },
    configureServer(server) {
      printProblem(state)
      const sendRules = createSender(server, state)
      watchIgnoreFile(server, state, sendRules)
      if (state.isServing) takeRules(server, state, sendRules)
    },
  }
}
