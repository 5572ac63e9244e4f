import type { Mode } from '../../report/violation.js'
import { sendInPage } from '../page-host.js'
import type { Request } from '../protocol.js'
import { makeDraggable } from '../resize.js'
import { readStored, writeStored } from '../stored.js'
import { adoptStyles } from '../styles.js'
import { mergeStatuses } from '../types-status.js'
import { createLauncher, element, showState } from './elements.js'
import { makeMovable } from './movable.js'
import css from './overlay.css?raw'

const TAG = 'storeguard-overlay'
const POLL_MS = 400
/** Typing in the panel must not set off the app's shortcuts, nor a click close its menus. */
const CONTAINED_EVENTS = [
  'keydown',
  'keyup',
  'keypress',
  'click',
  'pointerdown',
  'mousedown',
  'focusin',
]

/** Kept on the element, so that a second copy of this module finds it too. */
type OverlayElement = HTMLElement & { unmount?: () => void }

/** What `read` makes of each frame's result. Those that it cannot read are left out. */
async function askAll<T>(request: Request, read: (result: never) => T): Promise<T[]> {
  return (await sendInPage(JSON.stringify(request))).flatMap((answer) => {
    try {
      return [read(JSON.parse(answer as string).result as never)]
    } catch {
      // The panel says what is wrong with this frame.
      return []
    }
  })
}

/** @param panelCount Takes the place of the page's count, which knows no mutes and no earlier pages. */
async function updateLauncher(launcher: HTMLElement, panelCount?: number): Promise<void> {
  const counts = await askAll({ type: 'count', withoutEchoes: true }, Number)
  const statuses = await askAll({ type: 'types-status' }, mergeStatuses)
  const modes = await askAll({ type: 'modes' }, (each: Mode[]) => [...each])
  const count = panelCount ?? counts.reduce((sum, each) => sum + (each || 0), 0)
  showState(launcher, { count, types: mergeStatuses(statuses), modes: modes.flat() })
}

/** A page that has settled on one scheme is followed. Else the system is. */
function colorScheme(): string {
  const words = getComputedStyle(document.documentElement).colorScheme.split(' ')
  const schemes = ['light', 'dark'].filter((scheme) => words.includes(scheme))
  return schemes.length === 1 ? schemes[0]! : 'light dark'
}

/** The panel must be there to preserve the log when the page goes, and to count without muted rows. */
function isNeededWhileClosed(): boolean {
  const hasMutes = 'faults' in readStored('sessionStorage', 'muted')
  return hasMutes || readStored('localStorage', 'panel').preserve === true
}

function createHandle(dock: HTMLElement, frame: HTMLElement): HTMLElement {
  const handle = element('div', {
    class: 'handle',
    role: 'separator',
    tabindex: '0',
    'aria-label': 'Height of the dock',
  })
  const { top } = readStored('sessionStorage', 'dock')
  makeDraggable(handle, {
    position: typeof top === 'number' ? top : 55,
    positionOf: ({ clientY }) => (100 * clientY) / innerHeight,
    moved(position) {
      frame.style.setProperty('--top', String(position))
      if (!dock.hidden) writeStored('sessionStorage', 'dock', { open: true, top: position })
    },
  })
  return handle
}

function build(host: OverlayElement): () => void {
  const launcher = createLauncher()
  const dock = element('section', { class: 'dock', 'aria-label': 'Storeguard', hidden: '' })
  const content = element('div', { class: 'content' })
  const frame = element('div', { class: 'overlay' })
  dock.append(createHandle(dock, frame), content)
  frame.append(launcher, dock, element('div', { class: 'spacer' }))
  const shadow = host.attachShadow({ mode: 'open' })
  shadow.append(frame)
  adoptStyles(shadow, css)
  for (const type of CONTAINED_EVENTS)
    shadow.addEventListener(type, (event) => event.stopPropagation())

  let panelCount: number | undefined
  let loading: Promise<(() => void) | void> | undefined
  async function load(): Promise<(() => void) | void> {
    const { mountPanel } = await import('../panel/mount.js')
    const isHidden = (): boolean => Boolean(dock.hidden)
    const close = (): void => void setOpen(false, { focus: true })
    const onCount = (count?: number): void => void (panelCount = count)
    if (host.unmount)
      return mountPanel(content, {
        send: sendInPage,
        storeLogAs: 'overlay',
        isHidden,
        onCount,
        close,
      })
  }
  async function loadOnce(): Promise<void> {
    loading ??= load().catch((thrown: unknown) => {
      content.textContent = `The Storeguard panel did not load. Reload the page. (${String(thrown)})`
    })
    await loading
  }

  async function setOpen(open: boolean, { focus }: { focus: boolean }): Promise<void> {
    dock.hidden = !open
    launcher.hidden = open
    writeStored('sessionStorage', 'dock', { ...readStored('sessionStorage', 'dock'), open })
    if (open) await loadOnce()
    else await refresh()
    const next = open
      ? content.querySelector<HTMLElement>('[role=tab][aria-selected=true]')
      : launcher
    if (focus) next?.focus()
  }

  async function refresh(): Promise<void> {
    frame.style.colorScheme = colorScheme()
    await updateLauncher(launcher, panelCount)
  }

  // First, so that it can keep the end of a drag from the listener below.
  makeMovable(launcher)
  launcher.addEventListener('click', () => void setOpen(true, { focus: true }))
  dock.addEventListener('keydown', ({ key, target }) => {
    const clearsFilter = (target as Element).matches('[type=search]:not(:placeholder-shown)')
    if (key === 'Escape' && !clearsFilter) void setOpen(false, { focus: true })
  })
  if (readStored('sessionStorage', 'dock').open === true) void setOpen(true, { focus: false })
  else if (isNeededWhileClosed()) void loadOnce()
  void refresh()
  const timer = setInterval(refresh, POLL_MS)

  return () => {
    if (!host.unmount) return
    delete host.unmount
    clearInterval(timer)
    host.remove()
    void loading?.then((unmountPanel) => unmountPanel?.())
  }
}

/**
 * Adds a launcher to the page, which opens the panel in a dock. The panel's code loads when it is
 * first opened. A second call adds nothing, and without a DOM it does nothing.
 *
 * @returns A function that removes the overlay.
 * @example
 * if (import.meta.env.DEV) mountOverlay()
 */
export function mountOverlay(): () => void {
  if (typeof document === 'undefined') return () => {}
  const mounted = document.querySelector<OverlayElement>(TAG)?.unmount
  if (mounted) return mounted
  const host: OverlayElement = document.createElement(TAG)
  // Beside the body, which may not exist yet, and which an app may replace or transform.
  document.documentElement.append(host)
  host.unmount = build(host)
  return host.unmount
}
