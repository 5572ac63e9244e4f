import { firefoxPath } from './firefox.js'

/** Gets the browser once. Test files run side by side, and apt takes one install at a time. */
export function setup() {
  process.env.FIREFOX_PATH = firefoxPath()
}
