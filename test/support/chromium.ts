import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { delimiter, dirname, join } from 'node:path'
import { chromium } from 'playwright-core'

/** Keeps the browser from calling home while tests run. */
export const QUIET_FLAGS = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

export function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}

/** False where apt is not ours to use. */
export function aptInstall(...packages) {
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) return false
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } }
  execFileSync('apt-get', ['update', '-qq'], options)
  execFileSync('apt-get', ['install', '-y', '-qq', ...packages], options)
  return true
}

/** Finds a Chromium, or gets one. Branded Chrome is passed over: it no longer loads unpacked extensions. */
export function chromiumPath() {
  const chosen = process.env.CHROME_PATH
  if (chosen && !existsSync(chosen))
    throw new Error(`CHROME_PATH is ${chosen}, but there is no such file.`)
  const installed = () =>
    chosen ?? onPath('chromium', 'chromium-browser') ?? [chromium.executablePath()].find(existsSync)
  if (!installed() && !aptInstall('chromium', 'fonts-liberation')) {
    const folder = dirname(createRequire(import.meta.url).resolve('playwright-core/package.json'))
    execFileSync(process.execPath, [join(folder, 'cli.js'), 'install', 'chromium'], {
      stdio: 'inherit',
    })
  }
  if (!installed())
    throw new Error('No Chromium could be found or installed. Set CHROME_PATH to one.')
  return installed()
}

export function launchChromium() {
  return chromium.launch({ executablePath: chromiumPath(), args: QUIET_FLAGS })
}
