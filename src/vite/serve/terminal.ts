import type { DevEnvironment } from 'vite'
import { showFrames, type Frame } from '../../report/frames.js'
import { printable } from '../messages.js'
import { ForwardedConsole, forwardsConsole } from './forwarded-console.js'
import { toOriginalFrame } from './page-frames.js'
import { readPageReport } from './page-report.js'

/** The page sends this with each new violation. */
export const VIOLATION_EVENT = 'storeguard:violation'

/** Prints the page's violations in the terminal, once each and at their original lines. */
export function printPageViolations(environment: DevEnvironment, root: string): void {
  const toOriginal = (frame: Frame): Frame => toOriginalFrame(frame, environment, root)
  const forwarded = forwardsConsole(environment)
    ? new ForwardedConsole(environment, toOriginal)
    : undefined

  async function print(data: unknown): Promise<void> {
    const report = readPageReport(data)
    if (!report) return
    const frames = report.stack.map(toOriginal)
    if (await forwarded?.hasPrinted(report.text)) return
    // Indented, no line of it can pass for one of Vite's own.
    const text = report.text.replace(/\n(?! {2})/g, '\n  ')
    environment.config.logger.warn(printable(`[storeguard] ${text}${showFrames(frames)}`))
  }

  environment.hot.on(VIOLATION_EVENT, (data: unknown) => void print(data))
}
