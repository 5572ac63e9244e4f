import type { DevEnvironment } from 'vite'
import { allFrames, showFrames, type Frame } from '../../report/frames.js'
import { isRecord } from '../../schema/kinds.js'

/** The page sends a violation just after it has logged it, and just before it throws it. */
const WAIT_MS = 200
/** Vite cuts long messages, so only their starts are compared. */
const COMPARED_LENGTH = 500
const FRAME_LINE = /\n {4}at .*/g

/** Whether Vite's `server.forwardConsole` is on. Vite 6 and 7 do not have it. */
export function forwardsConsole({ config }: DevEnvironment): boolean {
  const { forwardConsole } = config.server as { forwardConsole?: { enabled?: boolean } }
  return Boolean(forwardConsole?.enabled)
}

/**
 * Follows what Vite prints from the page's console and its uncaught errors, so that we do not print
 * the same violation again. Ours is still needed for one that was thrown and caught.
 */
export class ForwardedConsole {
  private readonly recent = new Set<{ message: string }>()

  constructor(
    environment: DevEnvironment,
    private readonly toOriginal: (frame: Frame) => Frame,
  ) {
    environment.hot.on('vite:forward-console', (payload: unknown) => this.receive(payload))
  }

  /** Resolves to whether Vite has printed this text just now, or does so in a moment. */
  async hasPrinted(text: string): Promise<boolean> {
    const start = text.slice(0, COMPARED_LENGTH)
    if (this.take(start)) return true
    await new Promise((resolve) => setTimeout(resolve, WAIT_MS).unref())
    return this.take(start)
  }

  private take(text: string): boolean {
    const found = [...this.recent].find(({ message }) => message.includes(text))
    return found !== undefined && this.recent.delete(found)
  }

  private receive(payload: unknown): void {
    const data = isRecord(payload) && payload.data
    if (!isRecord(data) || typeof data.message !== 'string') return
    const { message } = data
    if (!message.includes('[storeguard] ')) return
    const entry = { message }
    this.recent.add(entry)
    setTimeout(() => this.recent.delete(entry), 5 * WAIT_MS).unref()
    // Vite maps the frames of errors but not of logged text. Its listener gets this object next.
    data.message = message.replace(FRAME_LINE, (line) => {
      const frames = allFrames({ stack: line })
      return showFrames(frames.map(this.toOriginal)) || line
    })
  }
}
