import { chromiumPath } from './chromium.js'

/** Gets the browser once, before test files that run side by side each try to. */
export function setup() {
  process.env.CHROME_PATH = chromiumPath()
}
