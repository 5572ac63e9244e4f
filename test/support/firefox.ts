import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { aptInstall, onPath } from './chromium.ts'
import { until } from './until.ts'

export function firefoxPath() {
  const installed = () => process.env.FIREFOX_PATH ?? onPath('firefox-esr', 'firefox')
  if (!installed()) aptInstall('firefox-esr')
  if (!installed())
    throw new Error('No Firefox could be found or installed. Set FIREFOX_PATH to one.')
  return installed()
}

/** Speaks Marionette, whose messages are `<bytes>:<JSON>`. */
async function marionette(port) {
  const socket = connect(port, '127.0.0.1')
  const waiting = new Map()
  let buffer = Buffer.alloc(0)
  socket.on('data', (chunk) => {
    buffer = Buffer.concat([buffer, chunk])
    for (let colon; (colon = buffer.indexOf(':')) > 0;) {
      const end = colon + 1 + Number(buffer.subarray(0, colon))
      if (buffer.length < end) return
      const message = JSON.parse(buffer.subarray(colon + 1, end).toString())
      buffer = buffer.subarray(end)
      waiting.get(message[1])?.(message[2], message[3])
    }
  })
  socket.on('error', (error) => waiting.forEach((settle) => settle(error)))
  await once(socket, 'data')
  return (command, parameters = {}) =>
    new Promise((resolve, reject) => {
      const id = waiting.size + 1
      waiting.set(id, (error, result) =>
        error ? reject(new Error(`${command}: ${error.message}`)) : resolve(result?.value),
      )
      const text = JSON.stringify([0, id, command, parameters])
      socket.write(`${Buffer.byteLength(text)}:${text}`)
    })
}

/** A proxy that hangs up on everyone. */
async function startSink() {
  const sink = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1')
  await once(sink, 'listening')
  return sink
}

const TOOLBOX = `
  const { require } = ChromeUtils.importESModule('resource://devtools/shared/loader/Loader.sys.mjs')
  const { gDevTools } = require('devtools/client/framework/devtools')
  const toolbox = gDevTools.getToolboxForTab(gBrowser.selectedTab) ??
    await gDevTools.showToolboxForTab(gBrowser.selectedTab, { toolId: 'webconsole' })
  const tool = toolbox.getAdditionalTools().find(({ label }) => label === 'Storeguard')`

/** Starts a headless Firefox, with the extension if one is given. Scripts are expressions, and may be promises. */
export async function launchFirefox(extension) {
  const profile = mkdtempSync(join(tmpdir(), 'storeguard-firefox-'))
  const downloads = join(profile, 'downloads')
  mkdirSync(downloads)
  const preferences = {
    'marionette.port': 0,
    'devtools.toolbox.footer.height': 450,
    'browser.download.folderList': 2,
    'browser.download.dir': downloads,
    // Keeps the browser from calling home. Loopback addresses pass a proxy by.
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.failover_direct': false,
  }
  const sink = await startSink()
  preferences['network.proxy.http_port'] = preferences['network.proxy.ssl_port'] =
    sink.address().port
  const lines = Object.entries(preferences).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
  )
  writeFileSync(join(profile, 'user.js'), lines.join('\n'))
  const flags = ['--headless', '--marionette', '--remote-allow-system-access', '--no-remote']
  const firefox = spawn(firefoxPath(), [...flags, '--profile', profile], { stdio: 'ignore' })
  const exited = once(firefox, 'exit')

  async function close() {
    firefox.kill()
    await exited
    sink.close()
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 })
  }

  try {
    const portFile = join(profile, 'MarionetteActivePort')
    const port = await until(
      'Firefox',
      () => existsSync(portFile) && Number(readFileSync(portFile, 'utf8')),
    )
    const send = await marionette(port)
    await send('WebDriver:NewSession')
    if (extension) await send('Addon:Install', { path: extension, temporary: true })

    async function inContext(value, command, parameters) {
      await send('Marionette:SetContext', { value })
      return send(command, parameters)
    }
    const inBrowser = (body) =>
      inContext('chrome', 'WebDriver:ExecuteScript', {
        script: `return (async () => {${body}\n})()`,
        args: [],
      })

    return {
      close,
      downloads,
      inBrowser,
      goto: (url) => inContext('content', 'WebDriver:Navigate', { url }),
      inPage: (code) =>
        inContext('content', 'WebDriver:ExecuteScript', { script: `return ${code}`, args: [] }),
      openPanel: () =>
        until('the Storeguard tab', () =>
          inBrowser(
            `${TOOLBOX}\nif (tool) await toolbox.selectTool(tool.id)\nreturn Boolean(tool)`,
          ),
        ),
      inPanel: (code) =>
        inBrowser(`${TOOLBOX}
          return toolbox.doc.getElementById('toolbox-panel-iframe-' + tool.id).contentDocument
            .querySelector('browser').browsingContext.currentWindowGlobal.getActor('MarionetteCommands')
            .executeScript(${JSON.stringify(`return ${code}`)}, [], { timeout: 10000 })`),
    }
  } catch (error) {
    await close()
    throw error
  }
}
