import { Worker } from 'node:worker_threads'
import { messageOf } from '../../schema/schema-error.js'
import { DIST } from '../own-package.js'
import type { Inferrer } from './inferrer.js'

type Method = 'findings' | 'changed' | 'add' | 'callsIn'

export interface Request {
  method: Method
  args: unknown[]
}

export type Reply = { warning: string } | { result: unknown }

/** An `Inferrer` on a thread of its own, so that Vite goes on serving while the compiler works. */
export class InferrerThread {
  private readonly worker: Worker
  private readonly waiting: ((result: unknown) => void)[] = []
  private ended = false

  constructor(root: string, warn: (message: string) => void) {
    this.worker = new Worker(`${DIST}/infer-worker.js`, { workerData: root })
    this.worker.on('message', (reply: Reply) => {
      if ('warning' in reply) return warn(reply.warning)
      this.waiting.shift()!(reply.result)
      if (!this.waiting.length) this.worker.unref()
    })
    this.worker.on('error', (error) =>
      warn(
        `Types are no longer inferred, because the compiler stopped (${messageOf(error)}). Restart Vite to try again.`,
      ),
    )
    this.worker.on('exit', () => {
      this.ended = true
      for (const answer of this.waiting.splice(0)) answer(undefined)
    })
    this.worker.unref()
  }

  /** Gives nothing if there is no compiler to ask, which has been told by then. */
  ask<M extends Method>(
    method: M,
    ...args: Parameters<Inferrer[M]>
  ): Promise<ReturnType<Inferrer[M]> | undefined> {
    if (this.ended) return Promise.resolve(undefined)
    // Only a request keeps the process alive.
    this.worker.ref()
    this.worker.postMessage({ method, args } satisfies Request)
    return new Promise((resolve) => this.waiting.push(resolve as (result: unknown) => void))
  }

  async stop(): Promise<void> {
    await this.worker.terminate()
  }
}
