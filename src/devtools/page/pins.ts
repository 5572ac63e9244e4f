// A pin is a mode chosen in the panel. It beats the app's, and lasts until the tab closes.
import { oneLine } from '../../explain/words.js'
import type { GuardContext } from '../../guard/context.js'
import { print } from '../../report/console.js'
import type { Mode } from '../../report/violation.js'
import type { Override } from '../protocol.js'
import { readStored, writeStored } from '../stored.js'

export function listOverrides(modes: Map<string, Mode>): Override[] {
  return Array.from(modes, ([scope, mode]) => ({ scope, mode }))
}

/** Frames of one origin share the tab's storage, so a frame's guards are told apart by its path. */
function itemName(guard: string): string {
  const { window } = globalThis
  return `modes:${guard}${window?.top === window ? '' : `:${window.location?.pathname}`}`
}

/** False if the pins will not outlive the page. */
export function savePins({ modes }: GuardContext, guard: string): boolean {
  const pinned = listOverrides(modes.pinned)
  return writeStored('sessionStorage', itemName(guard), pinned.length ? { pinned } : undefined)
}

export function restorePins({ modes, reporter }: GuardContext, guard: string): void {
  const { pinned } = readStored('sessionStorage', itemName(guard))
  for (const pin of Array.isArray(pinned) ? (pinned as Override[]) : []) {
    try {
      if (typeof pin.scope === 'string') modes.set(pin.scope, pin.mode, modes.pinned)
    } catch {
      // A damaged pin is passed over.
    }
  }
  const told = listOverrides(modes.pinned).map(
    ({ scope, mode }) => `${mode} for ${oneLine(scope) || `all of ${guard}`}`,
  )
  if (told.length && reporter.printing) {
    print(
      'info',
      `[storeguard] This tab keeps the mode chosen in the panel: ${told.join(', ')}. Reset it there to follow the app again.`,
    )
  }
}
