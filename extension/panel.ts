import { mountPanel } from '../src/devtools/panel/mount.js'
import { openInSources } from './sources.js'
import { createTransport } from './transport.js'

/** Each browser has its own way to tell of a new theme. */
const panels = chrome.devtools.panels as {
  themeName: string
  setThemeChangeHandler?(handler: (theme: string) => void): void
  onThemeChanged?: { addListener(handler: (theme: string) => void): void }
}

function followTheme(theme: string): void {
  document.documentElement.style.colorScheme = theme === 'dark' ? 'dark' : 'light'
}

followTheme(panels.themeName)
panels.setThemeChangeHandler?.(followTheme)
panels.onThemeChanged?.addListener(followTheme)

mountPanel(document.querySelector('main')!, {
  send: createTransport(),
  openSource: 'openResource' in panels ? openInSources : undefined,
})
