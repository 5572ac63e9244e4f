import js from '@eslint/js'
import prettier from 'eslint-config-prettier'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import typescript from 'typescript-eslint'

const folders = (...names) => `(^|/)(${names.join('|')})/`

const banned = {
  frameworks: ['^(vue|pinia|vite|@vue|@vueuse)($|/)', 'The core knows no Vue, Pinia or Vite.'],
  node: ['^node:', 'Only src/vite may use Node.'],
  compiler: [
    '^ajv|ajv-engine|compiling-catalog',
    "Ajv's compiler sits behind the engine interface.",
  ],
  integrations: [
    folders('pinia', 'ports', 'signatures', 'shorthand', 'spec', 'testing', 'devtools', 'vite'),
    'Imports point from the integrations to the core.',
  ],
  guard: [folders('guard'), 'The guard uses schema, explain and report, not the reverse.'],
  report: [folders('report'), 'Reports are made from schemas and explanations, not the reverse.'],
  explain: [folders('explain'), 'Explanations are made from schemas, not the reverse.'],
  core: [
    `^#|${folders('guard', 'schema', 'explain', 'report', 'pinia')}`,
    'The panel knows only the protocol.',
  ],
  internals: [folders('src'), 'The demo imports the public entries only.'],
}

/** Types may cross these lines, since they leave nothing in a bundle. */
function forbid(files, ...names) {
  const patterns = names.map((name) => ({
    regex: banned[name][0],
    message: banned[name][1],
    allowTypeImports: true,
  }))
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } }
}

const core = ['frameworks', 'node', 'integrations']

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
  forbid(['src/**'], 'node', 'compiler'),
  forbid(['src/schema/**'], ...core, 'guard', 'report', 'explain'),
  forbid(['src/explain/**'], ...core, 'compiler', 'guard', 'report'),
  forbid(['src/report/**'], ...core, 'compiler', 'guard'),
  forbid(['src/guard/**'], ...core, 'compiler'),
  forbid(['src/devtools/panel/**'], 'node', 'compiler', 'core'),
  forbid(['demo/**'], 'internals'),
  { files: ['src/vite/**'], rules: { '@typescript-eslint/no-restricted-imports': 'off' } },
  {
    files: ['src/{guard,schema,explain,report}/**'],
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
