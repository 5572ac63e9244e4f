import { createServer } from 'node:http'
import { WebSocketServer } from 'ws'

/** What the server sends is up to each request: `?body=…&status=…&type=…`. */
export async function startApi() {
  const server = createServer((request, response) => {
    const query = new URL(request.url, 'http://localhost').searchParams
    const [body, type] = [query.get('body') ?? '', query.get('type') ?? 'application/json']
    response.setHeader('access-control-allow-origin', '*')
    response.setHeader('access-control-allow-headers', '*')
    response.setHeader('access-control-allow-methods', '*')
    if (request.method === 'OPTIONS') return response.end()
    if (query.has('to')) return response.writeHead(302, { location: query.get('to') }).end()
    response.writeHead(Number(query.get('status') ?? 200), { 'content-type': type })
    if (type === 'text/event-stream') response.write(`data: ${body}\n\n`)
    else if (query.has('endless')) response.write(body)
    else response.end(body)
  })
  const sockets = new WebSocketServer({ server })
  sockets.on('connection', (socket) => socket.on('message', (data) => socket.send(String(data))))
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const origin = `http://127.0.0.1:${server.address().port}`
  return {
    origin,
    /** A URL at which the server answers with `body`. */
    url(path, body, more = {}) {
      const text = typeof body === 'string' ? body : JSON.stringify(body)
      return `${origin}${path}?${new URLSearchParams({ body: text, ...more })}`
    },
    close() {
      for (const socket of sockets.clients) socket.terminate()
      server.closeAllConnections()
      server.close()
    },
  }
}
