import js from '@eslint/js'
import prettier from 'eslint-config-prettier'
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript'
import imports from 'eslint-plugin-import-x'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** The folders of src. Each may import those before it, and none after it, not even for a type. */
const LAYERS = [
  'schema',
  'validate',
  'explain',
  'report',
  'guard',
  'drift',
  'inferred',
  'pinia',
  'replies',
  'props',
  'ports',
  'compat',
  'testing',
  'stripped',
  'devtools',
  'runners',
  'syntax',
  'infer',
  'vite',
  'nuxt',
]
const CORE = LAYERS.slice(0, LAYERS.indexOf('guard') + 1)
const NODE_ONLY = LAYERS.slice(LAYERS.indexOf('runners'))

const zones = LAYERS.slice(0, -1).map((layer, index) => ({
  target: `src/${layer}`,
  from: LAYERS.slice(index + 1).map((later) => `src/${later}`),
  message: `src/${layer} may import only the folders that come before it in LAYERS.`,
}))

const banned = {
  frameworks: ['^(vue|pinia|@vue|@vueuse)($|/)', 'The core knows no Vue or Pinia.'],
  vite: ['^vite($|/)', 'Only src/vite and src/nuxt know Vite.'],
  node: ['^node:', 'This code runs in browsers too.'],
  compiler: [
    '^ajv|/ajv-engine|/compiling-resolver',
    "A precompiled build must not reach Ajv's compiler. Go through the type resolver.",
  ],
  core: [`^#|/(${[...CORE, 'pinia'].join('|')})/`, 'The panel knows only the protocol.'],
  internals: ['(^|/)src/', 'The demo imports the public entries only.'],
}

/** Types may cross these lines, since they leave nothing in a bundle. */
function forbid(files, names) {
  const patterns = names.map((name) => ({
    regex: banned[name][0],
    message: banned[name][1],
    allowTypeImports: true,
  }))
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } }
}

const inFolders = (folders) => folders.map((folder) => `src/${folder}/**`)

export default typescript.config(
  { ignores: ['**/dist/', 'test-results/', 'demo/src/storeguard.d.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  vue.configs['flat/recommended'],
  prettier,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: typescript.parser } } },
  {
    files: ['src/**/*.ts', 'extension/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  // A test may make many throwaway apps.
  { files: ['test/**/*.ts'], rules: { 'vue/one-component-per-file': 'off' } },
  {
    files: ['src/**/*.{ts,vue}'],
    plugins: { 'import-x': imports },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-duplicates': ['error', { 'prefer-inline': false }],
    },
  },
  forbid(['src/**'], ['node', 'vite', 'compiler']),
  forbid(inFolders(CORE), ['node', 'vite', 'compiler', 'frameworks']),
  // The linker reads Ajv's copies of the meta-schemas, and only the compiling resolver reaches it.
  forbid(inFolders(['schema', 'validate']), ['node', 'vite', 'frameworks']),
  forbid(['src/devtools/panel/**'], ['node', 'vite', 'compiler', 'core']),
  forbid(inFolders(NODE_ONLY), []),
  forbid(['src/infer/**'], ['vite']),
  forbid(['demo/**'], ['internals']),
  {
    files: inFolders(CORE),
    rules: {
      'no-restricted-globals': [
        'error',
        'window',
        'document',
        'location',
        'navigator',
        'fetch',
        'Buffer',
      ],
    },
  },
)
