import { setTimeout as sleep } from 'node:timers/promises'

export const PATIENCE_MS = 40_000

/** Polls until `find` gives something, and returns that. */
export async function until(what, find) {
  const deadline = Date.now() + PATIENCE_MS
  while (Date.now() < deadline) {
    const found = await find()
    if (found) return found
    await sleep(50)
  }
  throw new Error(`Gave up waiting for ${what}.`)
}
