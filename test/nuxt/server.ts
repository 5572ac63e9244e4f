import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { afterEach, expect } from 'vitest'
import { userEnvironment } from '../support/installed.js'

export const NUXT = 'node_modules/nuxt/bin/nuxt.mjs'
export const MODULES = ['@pinia/nuxt', 'storeguard/nuxt']
export const SLOW = { timeout: 400_000 }
export const poll = (read) => expect.poll(read, { timeout: 120_000, interval: 300 })

const children = []

afterEach(async () => {
  for (const child of children.splice(0)) if (child.kill()) await once(child, 'exit')
})

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Starts a server, and waits until it has printed `ready`. */
export async function start(root, args, ready, node = process.execPath) {
  const port = await freePort()
  const env = { ...userEnvironment, HOST: '127.0.0.1', PORT: String(port) }
  const child = spawn(node, args, { cwd: root, env })
  children.push(child)
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  await poll(() => output).toMatch(ready)
  return {
    urlFor: (visitor) => `http://127.0.0.1:${port}/?visitor=${visitor}`,
    terminal: () => output,
  }
}
