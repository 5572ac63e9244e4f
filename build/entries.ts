import { fileURLToPath } from 'node:url'

/** The absolute form of a path in the repository. */
export const at = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url))

const STRIPPED = ['index', 'pinia', 'testing', 'ports', 'signatures', 'spec', 'devtools']

export const entries = {
  index: 'src/index.ts',
  pinia: 'src/pinia/index.ts',
  testing: 'src/testing/index.ts',
  ports: 'src/ports/index.ts',
  signatures: 'src/signatures/index.ts',
  shorthand: 'src/shorthand/index.ts',
  spec: 'src/spec/index.ts',
  devtools: 'src/devtools/index.ts',
  vite: 'src/vite/index.ts',
  // The core reaches these two through `imports` in package.json.
  bridge: 'src/devtools/bridge.ts',
  catalog: 'src/schema/compiling-catalog.ts',
  ...Object.fromEntries(STRIPPED.map((name) => [`stripped-${name}`, `src/stripped/${name}.ts`])),
}
