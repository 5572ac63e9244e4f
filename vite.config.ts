import { isBuiltin } from 'node:module'
import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { defaultExclude, defineConfig } from 'vitest/config'
import manifest from './package.json' with { type: 'json' }

const at = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

const STRIPPED = ['index', 'pinia', 'testing', 'ports', 'signatures', 'spec', 'devtools']

const entries = {
  index: 'src/index.ts',
  pinia: 'src/pinia/index.ts',
  testing: 'src/testing/index.ts',
  ports: 'src/ports/index.ts',
  signatures: 'src/compat/signatures/index.ts',
  shorthand: 'src/compat/shorthand/index.ts',
  spec: 'src/compat/spec/index.ts',
  devtools: 'src/devtools/index.ts',
  vitest: 'src/runners/vitest/index.ts',
  playwright: 'src/runners/playwright/index.ts',
  vite: 'src/vite/index.ts',
  nuxt: 'src/nuxt/index.ts',
  'nuxt-runtime': 'src/nuxt/runtime.ts',
  // Internal: for the code that the Vite plugin generates.
  inferred: 'src/inferred/index.ts',
  replies: 'src/replies/index.ts',
  props: 'src/props/index.ts',
  // Inference runs this in a process of its own.
  inferrer: 'src/infer/process/main.ts',
  // The two parts that a production build may swap, reached through `imports` in package.json.
  bridge: 'src/devtools/bridge.ts',
  resolver: 'src/validate/compiling-resolver.ts',
  // What the Vite plugin loads in a dev server's own process.
  'server-frames': 'src/vite/server-frames/runtime.ts',
  // What the Vite plugin swaps in.
  precompiled: 'src/validate/precompiled/index.ts',
  ...Object.fromEntries(STRIPPED.map((name) => [`stripped-${name}`, `src/stripped/${name}.ts`])),
}

/** Test folders that need more than `npm test` may assume. `--mode <name>` runs one. */
const ON_REQUEST = ['firefox', 'javascriptcore', 'nuxt', 'clients', 'samples']
/** The folders of `--mode quick`. They start no browser, install nothing and build no app. */
const QUICK = [
  'schema',
  'validate',
  'explain',
  'report',
  'guard',
  'drift',
  'pinia',
  'ports',
  'compat',
  'testing',
  'devtools',
  'docs',
  'windows',
]

/** `--mode vue36` runs these under Vue 3.6, which notifies effects in another way than 3.5. */
const VUE_36_FILES = ['test/pinia/**/*.test.ts', 'test/guard/reactivity.test.ts']
/** Tests that serve or build an app, in a folder of otherwise quick ones. */
const APP_TESTS = '**/*.app.test.ts'
/** They would take `--mode quick` past a minute. */
const PROPERTY_TESTS = '**/*.property.test.ts'

const isQuick = (mode: string): boolean => mode === 'quick' || mode === 'vue36'

function testFiles(mode: string): string[] {
  if (mode === 'vue36') return VUE_36_FILES
  if (mode === 'quick') return QUICK.map((folder) => `test/${folder}/**/*.test.ts`)
  const folder = ON_REQUEST.includes(mode) ? mode : `!(${ON_REQUEST.join('|')})`
  return [`test/${folder}/**/*.test.ts`]
}

function leftOut(mode: string): string[] {
  if (mode === 'quick') return [APP_TESTS, PROPERTY_TESTS]
  return mode === 'vue36' ? [APP_TESTS] : []
}

function browserSetup(mode: string): string[] {
  if (isQuick(mode)) return []
  return [`test/support/${mode === 'firefox' ? 'firefox' : 'chromium'}-setup.ts`]
}

const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })

/** The meta-schemas are bundled, because Node imports JSON only with an attribute. */
function isExternal(id: string): boolean {
  const isPackage = packages.some((name) => id === name || id.startsWith(`${name}/`))
  return isBuiltin(id) || id in manifest.imports || (isPackage && !id.endsWith('.json'))
}

export default defineConfig(({ mode }) => ({
  plugins: [vue()],
  build: {
    target: 'es2022',
    minify: false,
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
    lib: { entry: entries, formats: ['es'] },
    rolldownOptions: { external: isExternal, output: { chunkFileNames: 'storeguard-[name].js' } },
  },
  test: {
    include: testFiles(mode),
    exclude: [...defaultExclude, ...leftOut(mode)],
    // Node would give these packages Vue 3.5. Only what Vite loads follows the alias below.
    server: {
      deps: { inline: mode === 'vue36' ? [/node_modules\/(pinia|@pinia\/|vue-demi)/] : [] },
    },
    globalSetup: browserSetup(mode),
    setupFiles: ['test/support/console.ts'],
    execArgv: ['--expose-gc'],
    // Vitest would leave one core idle, which on a small machine is half of them.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 120_000,
    alias: [
      ...(mode === 'vue36' ? [{ find: /^vue(?=$|\/)/, replacement: 'vue36' }] : []),
      { find: '#bridge', replacement: at(entries.bridge) },
      { find: '#resolver', replacement: at(entries.resolver) },
      { find: /^storeguard$/, replacement: at(entries.index) },
      {
        find: /^storeguard\/(signatures|shorthand|spec)$/,
        replacement: at('src/compat/$1/index.ts'),
      },
      { find: /^storeguard\/(\w+)$/, replacement: at('src/$1/index.ts') },
    ],
  },
}))
