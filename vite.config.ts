import { isBuiltin } from 'node:module'
import vue from '@vitejs/plugin-vue'
import type { Plugin } from 'vite'
import { defineConfig, type TestProjectConfiguration, type ViteUserConfig } from 'vitest/config'
import { at, entries } from './build/entries.ts'
import { precompiled } from './build/precompiled.ts'
import { shortNamesPlugin } from './build/short-names.ts'
import manifest from './package.json' with { type: 'json' }
import { FEATURES } from './src/vite/precompile/features.ts'

/** Test folders that need more than `npm test` may assume. `--mode <name>` runs one. */
const ON_REQUEST = ['firefox', 'samples']

const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })

/** The meta-schemas are bundled, because Node imports JSON only with an attribute. */
function isExternal(id: string): boolean {
  const isPackage = packages.some((name) => id === name || id.startsWith(`${name}/`))
  return isBuiltin(id) || id in manifest.imports || (isPackage && !id.endsWith('.json'))
}

/**
 * Runs tests on the source as a precompiled build has it. They bring their schemas inline, so the
 * compiler stays; and our files stay apart, so their frames are still left out of stacks.
 */
function precompiledProject(name: string, tests: string, off: RegExp): TestProjectConfiguration {
  const flags: Plugin = {
    name: 'precompiled-flags',
    enforce: 'pre',
    transform: {
      filter: { id: /\/(src\/(explain|report(?!\/stack)|guard|pinia|ports)|test)\// },
      handler: (code) => ({
        code: code.replace(off, (flag) => 'false'.padEnd(flag.length)),
        map: null,
      }),
    },
  }
  return {
    extends: true,
    plugins: [flags, shortNamesPlugin()],
    test: { name, include: [`test/${tests}.test.ts`] },
  }
}

function testProjects(mode: string): TestProjectConfiguration[] {
  const isOnRequest = ON_REQUEST.includes(mode)
  const include = [`test/${isOnRequest ? mode : `!(${ON_REQUEST.join('|')})`}/**/*.test.ts`]
  const whole: TestProjectConfiguration = { extends: true, test: { name: 'full', include } }
  if (isOnRequest) return [whole]
  return [
    whole,
    precompiledProject(
      'precompiled',
      '{explain,report,guard,pinia,ports,spec,testing}/!(hot-reload|tracking)',
      /__FULL__|__USES__\.panel/g,
    ),
    precompiledProject('precompiled-panel', 'pinia/{actions,tracking}', /__FULL__/g),
  ]
}

const full = (mode: string): ViteUserConfig => ({
  plugins: [vue()],
  define: {
    __FULL__: true,
    ...Object.fromEntries(FEATURES.map((name) => [`__USES__.${name}`, true])),
  },
  build: {
    target: 'es2022',
    minify: false,
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
    lib: { entry: entries, formats: ['es'] },
    rolldownOptions: { external: isExternal, output: { chunkFileNames: 'storeguard-[name].js' } },
  },
  test: {
    projects: testProjects(mode),
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/console.ts'],
    execArgv: ['--expose-gc'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    alias: [
      { find: '#bridge', replacement: at(entries.bridge) },
      { find: '#catalog', replacement: at(entries.catalog) },
      { find: /^storeguard$/, replacement: at(entries.index) },
      { find: /^storeguard\/(\w+)$/, replacement: at('src/$1/index.ts') },
    ],
  },
})

export default defineConfig(({ mode }) => (mode === 'precompiled' ? precompiled : full(mode)))
