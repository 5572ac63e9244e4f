import { existsSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'
import { serveApp } from '../support/vite.js'

const ENDPOINTS = [
  ['ignore', { add: [{ subject: 'cart' }], remove: [] }],
  ['fixes', { action: 'preview', targets: [] }],
]

/** Every request goes to the test's own server. `from` is only what that server's socket reports. */
async function serve(name, body, options) {
  const root = createProject()
  const { server, url } = await serveApp(root, {}, { server: options })
  let address
  server.httpServer.prependListener('connection', (socket) => {
    if (address) Object.defineProperty(socket, 'remoteAddress', { value: address })
  })
  async function post({ from, method = 'POST', ...more } = {}) {
    address = from
    const headers = { origin: `http://${more.host ?? new URL(url).host}`, ...more }
    const response = await new Promise((resolve, reject) =>
      request(`${url}__storeguard/${name}`, { method, headers, agent: false }, resolve)
        .on('error', reject)
        .end(JSON.stringify(body)),
    )
    return `${response.statusCode} ${await text(response)}`
  }
  return { post, hasWritten: () => existsSync(join(root, 'storeguard.ignore.json')) }
}

test.for(ENDPOINTS)('%s takes edits only from this machine', async ([name, body]) => {
  const { post, hasWritten } = await serve(name, body)
  for (const other of [
    { from: '192.0.2.7' },
    { from: '::ffff:192.0.2.7' },
    { from: '2001:db8::7', 'x-forwarded-for': '127.0.0.1' },
    { 'x-forwarded-for': '127.0.0.1, 192.0.2.7' },
    { 'x-real-ip': '192.0.2.7' },
    { forwarded: 'proto=https;for="[2001:db8::7]:4711"' },
    { forwarded: 'for=unknown' },
  ])
    expect(await post(other)).toMatch(/^403 .*the machine that it runs on/)
  expect(hasWritten()).toBe(false)

  for (const own of [
    {},
    { from: '::1' },
    { from: '::ffff:127.0.0.1' },
    { 'x-forwarded-for': '::1', forwarded: 'for="127.0.0.1:80"' },
  ])
    expect(await post(own)).toMatch(/^200 /)
})

test.for(ENDPOINTS)("%s takes edits only from the server's own page", async ([name, body]) => {
  const { post, hasWritten } = await serve(name, body, { allowedHosts: ['.shop.test'] })
  for (const other of [
    { origin: 'http://localhost:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site' },
    { host: 'other.test', 'sec-fetch-site': 'same-origin' },
    { method: 'PUT' },
  ])
    expect(await post(other)).toMatch(/^403 /)
  expect(hasWritten()).toBe(false)

  for (const host of ['localhost:5173', 'app.localhost', '[::1]:5173', 'www.shop.test'])
    expect(await post({ host })).toMatch(/^200 /)
})
