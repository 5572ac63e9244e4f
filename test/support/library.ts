import { vi } from 'vitest'
import { writeApp } from '../infer/app.ts'
import { editorIn, libraryIn } from './hosts.ts'
import { serveApp } from './vite.ts'

export const pageWith = (script) =>
  `<!doctype html><title>Library</title><main></main><script type="module" src="${script}"></script>`

const MAIN = `import { createPinia } from 'pinia'
import { setupVueDevtools } from 'storeguard/devtools'
import { createApp } from 'vue'
import { useShelf } from './library/shelf'

const app = createApp({ render: () => null }).use(createPinia())
app.mount('main')
if (location.search === '?vue-devtools') setupVueDevtools(app)
Object.assign(window, { shelf: useShelf() })`

/** Serves the app of `tryTabs` under Vite until the test ends, with its stand-in editor. */
export async function serveLibrary(options, config) {
  const files = { ...libraryIn('src'), 'src/main.ts': MAIN, 'index.html': pageWith('/src/main.ts') }
  const { root } = writeApp(files)
  vi.stubEnv('LAUNCH_EDITOR', editorIn(root))
  const optimizeDeps = { include: ['vue', 'pinia'] }
  const { url } = await serveApp(root, { auto: true, ...options }, { optimizeDeps, ...config })
  return { root, url }
}
