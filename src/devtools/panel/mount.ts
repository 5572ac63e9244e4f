import { createApp } from 'vue'
import { adoptStyles } from '../styles.js'
import type { Host } from './host.js'
import bars from './styles/bars.css?raw'
import base from './styles/base.css?raw'
import details from './styles/details.css?raw'
import drift from './styles/drift.css?raw'
import fixes from './styles/fixes.css?raw'
import lists from './styles/lists.css?raw'
import PanelRoot from './views/panel-root.vue'

/** Fills `element` with the panel, which takes its theme from the `color-scheme` there. */
export function mountPanel(element: HTMLElement, host: Host): () => void {
  adoptStyles(
    element.getRootNode() as Document | ShadowRoot,
    base + bars + lists + details + fixes + drift,
  )
  const app = createApp(PanelRoot, { host })
  app.mount(element)
  return () => app.unmount()
}
