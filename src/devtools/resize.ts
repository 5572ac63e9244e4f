const STEP = 5
const MIN_PERCENT = 15
const MAX_PERCENT = 90
const KEYS: Record<string, number> = {
  ArrowLeft: -STEP,
  ArrowUp: -STEP,
  ArrowRight: STEP,
  ArrowDown: STEP,
}

export interface Divider {
  /** Where the divider is, in percent from the top or the left. */
  position: number
  positionOf(pointer: PointerEvent): number
  moved(position: number): void
}

/** Makes a `role="separator"` element follow the pointer and the arrow keys. */
export function makeDraggable(handle: HTMLElement, divider: Divider): void {
  let current: number
  function move(to: number): void {
    current = Math.round(Math.min(MAX_PERCENT, Math.max(MIN_PERCENT, to)) * 10) / 10
    handle.setAttribute('aria-valuenow', String(Math.round(current)))
    divider.moved(current)
  }
  move(divider.position)
  handle.addEventListener('pointerdown', (event) => {
    event.preventDefault()
    handle.setPointerCapture(event.pointerId)
  })
  handle.addEventListener('pointermove', (event) => {
    if (handle.hasPointerCapture(event.pointerId)) move(divider.positionOf(event))
  })
  handle.addEventListener('keydown', (event) => {
    const step = KEYS[event.key]
    if (!step) return
    event.preventDefault()
    move(current + step)
  })
}
