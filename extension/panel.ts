import type { Host } from '../src/devtools/panel/host.js'
import { mountPanel } from '../src/devtools/panel/mount.js'
import { createTransport } from './transport.js'

/** Each browser has its own way to tell of a new theme, and only Chromium opens Sources. */
const panels = chrome.devtools.panels as {
  themeName: string
  setThemeChangeHandler?(handler: (theme: string) => void): void
  onThemeChanged?: { addListener(handler: (theme: string) => void): void }
  openResource?(url: string, line: number, column: number, done: () => void): void
}

function followTheme(theme: string): void {
  document.documentElement.style.colorScheme = theme === 'dark' ? 'dark' : 'light'
}

followTheme(panels.themeName)
panels.setThemeChangeHandler?.(followTheme)
panels.onThemeChanged?.addListener(followTheme)

const host: Host = { send: createTransport() }
if (panels.openResource)
  host.openSource = ({ file, line, column }) =>
    panels.openResource!(file, line - 1, column - 1, () => {})

mountPanel(document.querySelector('main')!, host)
