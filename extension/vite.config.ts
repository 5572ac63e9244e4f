import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { defineConfig, type Plugin } from 'vite'
import library from '../package.json' with { type: 'json' }
import manifest from './manifest.json' with { type: 'json' }

const at = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

const emitManifest: Plugin = {
  name: 'manifest',
  generateBundle() {
    // A browser takes only numbers and dots as a version.
    const source = JSON.stringify(
      { ...manifest, version: library.version.replace(/[-+].*/, '') },
      null,
      2,
    )
    this.emitFile({ type: 'asset', fileName: 'manifest.json', source })
  },
}

export default defineConfig({
  root: at('.'),
  plugins: [vue({ features: { optionsAPI: false } }), emitManifest],
  build: {
    target: 'es2022',
    outDir: at('../dist/extension'),
    emptyOutDir: true,
    modulePreload: false,
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
    rolldownOptions: { input: [at('devtools.html'), at('panel.html')] },
  },
})
