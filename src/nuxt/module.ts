import { join, relative } from 'node:path'
import { normalizePath, type PluginOption } from 'vite'
import { isRecord } from '../schema/kinds.js'
import { TAPS_ID } from '../vite/infer/modules.js'
import { appError } from '../vite/messages.js'
import { readOptions, type Settings, type StoreguardOptions } from '../vite/options.js'
import { DIST } from '../vite/own-package.js'
import { createPlugins } from '../vite/plugin.js'
import { SETUP_ID } from '../vite/setup/module.js'
import { PluginState } from '../vite/state.js'
import { keepStoreLines } from './store-lines.js'
import { transpileOnlyOwnCode } from './transpile.js'

/** The Vite plugin's options, under the key `storeguard`. Here `auto` is `true` by default. */
export type ModuleOptions = StoreguardOptions

/** The part of Nuxt that we use. With so little, no app needs to share a version of @nuxt/kit with us. */
interface Nuxt {
  options: {
    rootDir: string
    srcDir: string
    buildDir: string
    dev: boolean
    builder: unknown
    storeguard?: unknown
    plugins: unknown[]
    build: { templates: unknown[]; transpile: unknown[] }
  }
  hook(name: 'modules:done', listener: () => void): void
  hook(
    name: 'vite:extend',
    listener: (vite: { config: { plugins?: PluginOption[] } }) => void,
  ): void
}

const RUNTIME = JSON.stringify(`${DIST}/nuxt-runtime.js`)

/** The page's does not import `storeguard`: a module that does waits for the types, and so would every page. */
const DEV_PLUGINS = {
  server: `import { defineNuxtPlugin } from '#app'
import { _t } from 'storeguard'
import { onServer } from ${RUNTIME}
export default defineNuxtPlugin({ name: 'storeguard', setup: (nuxtApp) => onServer(nuxtApp, _t) })`,
  client: `import '${SETUP_ID}'
import { defineNuxtPlugin } from '#app'
import { types } from '${TAPS_ID}'
import { inPage } from ${RUNTIME}
export default defineNuxtPlugin({ name: 'storeguard', setup: (nuxtApp) => inPage(nuxtApp, types) })`,
}

function settingsFor(inlineOptions: ModuleOptions, { options }: Nuxt): Settings {
  const configured = options.storeguard ?? {}
  if (!isRecord(configured)) {
    throw new TypeError(`"storeguard" in nuxt.config takes an object, such as { overlay: false }.`)
  }
  const given: ModuleOptions = { ...configured, ...inlineOptions }
  const settings = readOptions({ ...given, auto: given.auto ?? true })
  // Nuxt's tsconfig covers the source folder, and not the project's root.
  const defaultDts = join(relative(options.rootDir, options.srcDir), 'storeguard.d.ts')
  return settings.dts === true ? { ...settings, dts: defaultDts } : settings
}

/** They come before Nuxt's own plugins, one of which replays the server's console. */
function addDevPlugins({ options }: Nuxt): void {
  for (const [mode, code] of Object.entries(DEV_PLUGINS)) {
    const filename = `storeguard.${mode}.mjs`
    options.build.templates.push({ filename, getContents: () => code })
    const src = normalizePath(join(options.buildDir, filename))
    options.plugins.push({ src, mode, order: -100 })
  }
}

function setUp(inlineOptions: ModuleOptions, nuxtInstance: object): void {
  const nuxt = nuxtInstance as Nuxt
  const { builder, rootDir, dev, storeguard } = nuxt.options
  if (storeguard === false) return
  if (typeof builder === 'string' && !builder.includes('vite')) {
    throw appError(`The Nuxt module needs Nuxt's Vite builder, but this app uses ${builder}.`)
  }
  const state = new PluginState(settingsFor(inlineOptions, nuxt), normalizePath(rootDir))
  // By then the other modules have added their listeners, so the order of `modules` does not matter.
  nuxt.hook('modules:done', () => {
    const { build } = nuxt.options
    build.transpile = transpileOnlyOwnCode(build.transpile)
    nuxt.hook('vite:extend', ({ config }) => {
      config.plugins = [...keepStoreLines(config.plugins ?? []), ...createPlugins(state)]
    })
  })
  if (dev) addDevPlugins(nuxt)
}

/**
 * Guards a Nuxt app's stores and replies by their types, on the server and in the page.
 *
 * @example
 * export default defineNuxtConfig({ modules: ['@pinia/nuxt', 'storeguard/nuxt'] })
 */
export const storeguardModule = Object.assign(setUp, {
  getMeta: async () => ({ name: 'storeguard', configKey: 'storeguard' }),
})
