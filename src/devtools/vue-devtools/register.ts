import { addCustomTab, setupDevToolsPlugin } from '@vue/devtools-api'
import type { App } from 'vue'
import { sendInPage } from '../page-host.js'
import { addInspector } from './inspector.js'

const TAB_OPENED = 'storeguard:tab'

/** The frame's parent is Vue DevTools, which sets the class `dark` here. Its parent is the app. */
const TAB_PAGE = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Storeguard</title>
<style>html,body,main{height:100%;margin:0;font:13px system-ui}html.dark{color-scheme:dark}</style>
<main><p style="padding:1em">The full panel needs Vue DevTools open inside the app's page. Here, use the Storeguard log inspector.</p></main>
<script>parent.parent.dispatchEvent(new CustomEvent('${TAB_OPENED}', { detail: document }))</script>`

let hasTab = false

/** Only the client that the Vite plugin puts in the page can load a frame of the app's origin. */
function addPanelTab(): void {
  if (hasTab || !('__VUE_DEVTOOLS_VITE_PLUGIN_CLIENT_URL__' in window)) return
  hasTab = true
  let unmount: (() => void) | undefined
  addEventListener(TAB_OPENED, async (event) => {
    const { mountPanel } = await import('../panel/mount.js')
    const main = (event as CustomEvent<Document>).detail.querySelector('main')!
    unmount?.()
    unmount = mountPanel(main, { send: sendInPage, storeLogAs: 'vue-devtools' })
  })
  const src = URL.createObjectURL(new Blob([TAB_PAGE], { type: 'text/html' }))
  addCustomTab({
    name: 'storeguard',
    title: 'Storeguard',
    icon: 'verified-user',
    category: 'app',
    view: { type: 'iframe', src },
  })
}

export function register(app: App): void {
  addPanelTab()
  const plugin = {
    id: 'storeguard',
    label: 'Storeguard',
    packageName: 'storeguard',
    // Vue DevTools takes a web address or the name of one of its own icons.
    logo: 'custom-ic-baseline-list-alt',
    app,
  }
  setupDevToolsPlugin(plugin, (api) => {
    addPanelTab()
    app.onUnmount(addInspector(api))
  })
}
