// The launcher floats over the app, and may cover one of its buttons. This lets a person move it.
import { readStored, writeStored } from '../stored.js'

/** From 0 at the left or top to 1 at the right or bottom, so that it stays inside any window. */
interface Position {
  x: number
  y: number
}

/** As `--margin` in the style sheet. */
const MARGIN_PX = 12
/** A hand that clicks also moves a little. */
const DRAG_FROM_PX = 5
const STEP_PX = 24
const ARROWS: Record<string, [x: number, y: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
}

function fraction(value: unknown): number {
  return Number.isFinite(value) ? Math.min(1, Math.max(0, value as number)) : 1
}

/** Makes the launcher follow a drag and the arrow keys, and puts it where it was last left. */
export function makeMovable(launcher: HTMLElement): void {
  function place({ x, y }: Position): void {
    launcher.style.setProperty('--x', String(x))
    launcher.style.setProperty('--y', String(y))
  }

  function move(from: DOMRect, right: number, down: number): void {
    // In quirks mode, it is the body that has the window's size without its scroll bars.
    const { clientWidth, clientHeight } = document.scrollingElement ?? document.documentElement
    const position = {
      x: fraction((from.left + right - MARGIN_PX) / (clientWidth - from.width - 2 * MARGIN_PX)),
      y: fraction((from.top + down - MARGIN_PX) / (clientHeight - from.height - 2 * MARGIN_PX)),
    }
    place(position)
    writeStored('localStorage', 'launcher', position)
  }

  const stored = readStored('localStorage', 'launcher')
  place({ x: fraction(stored.x), y: fraction(stored.y) })

  let grab: { box: DOMRect; event: PointerEvent; dragged: boolean } | undefined
  launcher.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return
    grab = { box: launcher.getBoundingClientRect(), event, dragged: false }
    launcher.setPointerCapture(event.pointerId)
  })
  launcher.addEventListener('pointermove', ({ pointerId, clientX, clientY }) => {
    if (!grab || !launcher.hasPointerCapture(pointerId)) return
    const right = clientX - grab.event.clientX
    const down = clientY - grab.event.clientY
    grab.dragged ||= Math.hypot(right, down) >= DRAG_FROM_PX
    if (grab.dragged) move(grab.box, right, down)
  })
  // A drag ends with a click, which must not open the panel. A key's click has no `detail`.
  launcher.addEventListener('click', (event) => {
    if (grab?.dragged && event.detail > 0) event.stopImmediatePropagation()
  })
  launcher.addEventListener('keydown', (event) => {
    const arrow = ARROWS[event.key]
    if (!arrow) return
    event.preventDefault()
    move(launcher.getBoundingClientRect(), arrow[0] * STEP_PX, arrow[1] * STEP_PX)
  })
}
