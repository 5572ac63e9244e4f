import { useEventListener, useMutationObserver } from '@vueuse/core'
import type { Ref } from 'vue'

/** Where the focus goes instead, best first. Each takes the panel's shortcuts. */
const FALLBACKS = [
  'form [type=text]',
  '[role=dialog]',
  '[role=listbox]',
  '[role=tab][aria-selected=true]',
]

function isGone(element: Element): boolean {
  return !element.isConnected || element.matches(':disabled')
}

/**
 * When the focused control is removed or disabled, the browser gives the focus to the page, where
 * keys go to the app. This keeps it in the panel.
 */
export function useKeptFocus(root: Readonly<Ref<HTMLElement | null>>): void {
  let focused: Element | undefined

  useEventListener(root, 'focusin', ({ target }) => (focused = target as Element))
  useEventListener(root, 'focusout', ({ target }) => {
    // Some browsers also send this just before they remove the element.
    queueMicrotask(() => {
      if (focused === target && !isGone(focused)) focused = undefined
    })
  })

  function restore(): void {
    if (!focused || !isGone(focused)) return
    const { activeElement, body } = root.value!.ownerDocument
    const hasMovedOn = activeElement !== body && !root.value!.matches(':focus-within')
    focused = undefined
    if (hasMovedOn) return
    FALLBACKS.flatMap((selector) => [...root.value!.querySelectorAll<HTMLElement>(selector)])
      .find(({ offsetParent }) => offsetParent)
      ?.focus({ preventScroll: true })
  }
  useMutationObserver(root, restore, {
    subtree: true,
    childList: true,
    attributeFilter: ['disabled'],
  })
}
