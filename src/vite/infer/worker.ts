// The compiler's thread. It answers requests in the order in which they come.
import { parentPort, workerData } from 'node:worker_threads'
import { messageOf } from '../../schema/schema-error.js'
import { Inferrer } from './inferrer.js'
import { loadCompiler } from './project/compiler.js'
import type { Reply, Request } from './thread.js'

const root = workerData as string
const send = (reply: Reply): void => parentPort!.postMessage(reply)
const warn = (warning: string): void => send({ warning })

const compiler = loadCompiler(root)
if (typeof compiler === 'string') warn(compiler)
const inferrer = typeof compiler === 'string' ? undefined : new Inferrer(compiler, root, warn)

parentPort!.on('message', ({ method, args }: Request) => {
  try {
    send({ result: inferrer && Reflect.apply(inferrer[method], inferrer, args) })
  } catch (thrown) {
    warn(`Some types are not inferred, because the compiler failed (${messageOf(thrown)}).`)
    send({ result: undefined })
  }
})
