import type { UserConfig } from 'vite'
import { at, entries } from './entries.ts'
import { shortNamesPlugin } from './short-names.ts'

const { index, pinia, testing, ports, spec } = entries

/** The runtime of `production: 'precompile'`: the same source, with other flags and no compiler. */
export const precompiled: UserConfig = {
  plugins: [shortNamesPlugin()],
  define: { __FULL__: false, __USES__: '__STOREGUARD_USES__' },
  resolve: {
    alias: { '#bridge': at(entries.bridge), '#catalog': at('src/schema/precompiled/catalog.ts') },
  },
  build: {
    target: 'es2022',
    outDir: 'dist/precompiled',
    // It folds constants in, which an app's minifier does less well. Local names stay.
    minify: 'terser',
    terserOptions: {
      mangle: false,
      // A function that is folded in shares its caller's closure, and so keeps a store alive.
      compress: { passes: 3, keep_fargs: false, inline: 0, reduce_funcs: false },
      format: { beautify: true, preserve_annotations: true },
    },
    lib: {
      entry: { index, pinia, testing, ports, spec, helpers: 'src/schema/engine/helpers.ts' },
      formats: ['es'],
    },
    rolldownOptions: {
      external: ['vue', 'pinia'],
      checks: { bundlerTimings: false },
      output: { chunkFileNames: 'storeguard-[name].js' },
    },
  },
}
