import { once } from 'node:events'
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { serve } from '@hono/node-server'
import { createServer } from 'vite'
import { WebSocketServer } from 'ws'
import { storeguard } from '../../src/vite/index.js'
import { run } from '../support/installed.js'
import { createFolder, REPOSITORY } from '../support/project.js'
import { createBackend } from './app/server/backend.js'

const HERE = join(REPOSITORY, 'test/clients')

/** A copy of the app, with this folder's packages and the generated clients. */
async function createApp() {
  const root = createFolder({ 'package.json': { type: 'module' } })
  cpSync(join(HERE, 'app'), root, { recursive: true })
  mkdirSync(join(root, 'node_modules'))
  for (const name of readdirSync(join(HERE, 'node_modules')).filter((name) => name[0] !== '.'))
    symlinkSync(join(HERE, 'node_modules', name), join(root, 'node_modules', name), 'junction')
  symlinkSync(REPOSITORY, join(root, 'node_modules/storeguard'), 'junction')
  await run(root, process.execPath, join(HERE, 'generate.js'), join(root, 'src/generated'))
  return root
}

async function startBackend(answers) {
  const server = serve({
    fetch: createBackend(answers).app.fetch,
    hostname: '127.0.0.1',
    port: 0,
    overrideGlobalObjects: false,
  })
  const idOf = ({ url }) => Number(url.split('/').at(-1))
  new WebSocketServer({
    server,
    verifyClient: ({ req }, done) => done(!answers.failure(idOf(req)), answers.failure(idOf(req))),
  }).on('connection', (socket, request) => socket.send(JSON.stringify(answers.book(idOf(request)))))
  await once(server, 'listening')
  return server
}

/** Serves the app with the one line of set-up, in front of a backend that gives these answers. */
export async function serveClients(answers) {
  const [root, backend] = await Promise.all([createApp(), startBackend(answers)])
  const target = `http://127.0.0.1:${backend.address().port}`
  const vite = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [storeguard({ auto: true, overlay: false })],
    // Storeguard is linked. These make it behave as an installed copy does.
    resolve: { dedupe: ['vue', 'pinia'] },
    optimizeDeps: { include: ['storeguard'] },
    server: {
      host: '127.0.0.1',
      port: 0,
      forwardConsole: false,
      proxy: { '^/(rest|trpc|superjson|graphql|supabase|events|live)\\b': { target, ws: true } },
    },
  })
  await vite.listen()
  return {
    url: vite.resolvedUrls.local[0],
    async close() {
      await vite.close()
      backend.close()
    },
  }
}
