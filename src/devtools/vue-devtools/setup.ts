import type { App } from 'vue'

const registered = /* @__PURE__ */ new WeakSet<App>()

/**
 * Adds Storeguard to Vue DevTools. Without a DOM it does nothing.
 *
 * @example
 * if (import.meta.env.DEV) setupVueDevtools(app)
 */
export function setupVueDevtools(app: App): void {
  if (typeof app?.mount !== 'function')
    throw new TypeError('setupVueDevtools() takes the app that createApp() returned.')
  if (typeof document === 'undefined' || registered.has(app)) return
  registered.add(app)
  void import('./register.js').then(({ register }) => register(app))
}
