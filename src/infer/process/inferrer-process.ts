import { fork, type ChildProcess } from 'node:child_process'
import type { AnalysisReply, AnalysisRequest, InferrerOptions } from './messages.js'

/** One run of the process that infers types. It takes one request at a time. */
export class InferrerProcess {
  private readonly child: ChildProcess
  private settle?: (reply: AnalysisReply) => void
  private failure?: string

  /** @param entry the built `main.ts` */
  constructor(entry: string, options: InferrerOptions) {
    // Flags such as --inspect are meant for the parent alone.
    this.child = fork(entry, [JSON.stringify(options)], {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    })
    this.child.on('message', (reply: AnalysisReply) => this.reply(reply))
    this.child.on('error', ({ message }) => this.fail(message))
    this.child.on('exit', (code, signal) => this.fail(`it ended with ${signal ?? `code ${code}`}`))
  }

  /** Never rejects: a failure is a reply. */
  ask(request: AnalysisRequest): Promise<AnalysisReply> {
    if (this.failure) return Promise.resolve({ failure: this.failure })
    this.child.ref()
    this.child.channel?.ref()
    this.child.send(request)
    return new Promise((resolve) => {
      this.settle = resolve
    })
  }

  stop(): void {
    this.child.kill()
  }

  private fail(cause: string): void {
    this.failure ??= cause
    this.reply({ failure: this.failure })
  }

  private reply(reply: AnalysisReply): void {
    // While nobody waits for it, the process must not keep its parent running.
    this.child.unref()
    this.child.channel?.unref()
    this.settle?.(reply)
    this.settle = undefined
  }
}
