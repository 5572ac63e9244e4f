import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'

const dist = fileURLToPath(new URL('../../../dist', import.meta.url))

export default defineConfig({
  plugins: [vue()],
  resolve: {
    alias: [
      { find: /^storeguard$/, replacement: `${dist}/index.js` },
      { find: /^storeguard\/(\w+)$/, replacement: `${dist}/$1.js` },
    ],
  },
  build: { sourcemap: true },
})
