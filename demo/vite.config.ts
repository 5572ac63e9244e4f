import vue from '@vitejs/plugin-vue'
import { storeguard } from 'storeguard/vite'
import { defineConfig } from 'vite'

export default defineConfig({
  plugins: [
    vue(),
    storeguard({
      schemas: ['schemas/*.yaml'],
      infer: true,
      replies: true,
      requests: 'warn',
      origins: true,
      props: true,
    }),
  ],
})
