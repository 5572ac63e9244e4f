import { showFrames, type Frame } from '../report/frames.js'

/**
 * The error that fails a test. It has the given frames in place of its own, so that the runner never
 * points at a line of ours.
 */
export function failure(paragraphs: string[], frames: Frame[] = []): Error {
  const error = new Error(paragraphs.join('\n\n'))
  const [headline] = error.message.split('\n', 1)
  error.stack = `Error: ${headline}${showFrames(frames)}`
  return error
}
