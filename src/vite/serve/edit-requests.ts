// The one way in for requests that make the dev server write a file. It takes them from this machine
// only, and from a page that it has served.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { BlockList, isIP, type Server, type Socket } from 'node:net'
import { json } from 'node:stream/consumers'
import type { ResolvedConfig, ViteDevServer } from 'vite'
import { messageOf } from '../../schema/schema-error.js'

const MAX_BYTES = 4 * 1024 * 1024

const loopback = new BlockList()
loopback.addSubnet('127.0.0.0', 8)
loopback.addAddress('::1', 'ipv6')

/** The addresses for which proxies and tunnels say that they have passed a request on. */
function forwardedFor({ headers }: IncomingMessage): string[] {
  const standard = headers.forwarded?.matchAll(/\bfor="?(?:\[([^\]]*)|([^";,:]*))/gi) ?? []
  const listed = [headers['x-forwarded-for'] ?? [], headers['x-real-ip'] ?? []].flat()
  return [
    ...Array.from(standard, ([, ipv6, other]) => ipv6 ?? other!),
    ...listed.flatMap((list) => list.match(/[^\s,]+/g) ?? []),
  ]
}

/** With `--host`, anyone on the network can open the app. */
function isFromThisMachine(request: IncomingMessage): boolean {
  const { remoteAddress, localAddress, server } = request.socket as Socket & { server?: Server }
  const isLocal = (address: string): boolean =>
    address === localAddress ||
    (isIP(address) > 0 && loopback.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4'))
  // A framework's proxy may reach Vite by a Unix socket or a named pipe, which has no address.
  const isConnectedLocally = remoteAddress
    ? isLocal(remoteAddress)
    : typeof server?.address() === 'string'
  return isConnectedLocally && forwardedFor(request).every(isLocal)
}

/** Any site can point its own name at this machine. Vite 6 refuses such a name only after plugins. */
function isOwnHost(host: string, { server }: ResolvedConfig): boolean {
  const { allowedHosts, https, origin } = server
  // Over HTTPS, the certificate proves the name.
  if (allowedHosts === true || https) return true
  const name = host.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1')
  const configured = [server.host, origin && URL.canParse(origin) && new URL(origin).hostname]
  const covers = (allowed: string): boolean =>
    allowed.startsWith('.') ? `.${name}`.endsWith(allowed) : name === allowed
  return isIP(name) > 0 || configured.includes(name) || ['.localhost', ...allowedHosts].some(covers)
}

/**
 * Any site that is open in the browser can post to a dev server, and Vite's CORS setting even lets
 * other local ports read the answer. A page cannot forge these headers.
 */
function isFromOwnPage({ headers }: IncomingMessage, config: ResolvedConfig): boolean {
  if (!isOwnHost(headers.host ?? '', config)) return false
  const site = headers['sec-fetch-site']
  if (site) return site === 'same-origin'
  // Browsers send that header only to HTTPS and to localhost.
  return headers.origin === `http://${headers.host}`
}

/**
 * Answers each POST to `path` with what `edit` returns for its body, both as JSON, or else with a
 * sentence that says why nothing was written.
 */
export function takeEdits(
  server: ViteDevServer,
  path: string,
  edit: (body: unknown) => unknown,
): void {
  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    function refuse(status: number, reason: string): void {
      response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(reason)
    }

    if (!isFromThisMachine(request))
      return refuse(403, 'The dev server takes edits only from the machine that it runs on.')
    if (request.method !== 'POST' || !isFromOwnPage(request, server.config))
      return refuse(403, "The dev server takes edits only from the app's own page.")
    const isSmall = Number(request.headers['content-length']) <= MAX_BYTES
    if (!isSmall) return refuse(400, 'An edit must state its length, of at most 4 MB.')
    try {
      const result = JSON.stringify(await edit(await json(request)))
      response.writeHead(200, { 'Content-Type': 'application/json' }).end(result)
    } catch (thrown) {
      refuse(400, messageOf(thrown))
    }
  }

  server.middlewares.use((request, response, next) => {
    if (request.url === path) void answer(request, response)
    else next()
  })
}
