import { fork, type ChildProcess } from 'node:child_process'
import { constants, setPriority } from 'node:os'
import type { InferrerOptions, Reply, Request } from './messages.js'

export interface ProcessOptions {
  /** The built `main.ts`. */
  entry: string
  inferrer: InferrerOptions
  /** How long one step may take before the compiler counts as stalled. */
  timeoutMs: number
}

/** Why there is no answer. */
export interface Failure {
  failure: string
  isStalled?: boolean
}

/** One run of the process that infers types. It takes one request at a time. */
export class InferrerProcess {
  /** Whether it has ever answered. If not, it may be that the compiler cannot run here at all. */
  hasAnswered = false
  private readonly child: ChildProcess
  private settle?: (reply: Reply | Failure) => void
  private failure?: Failure
  private timer?: NodeJS.Timeout

  constructor(private readonly options: ProcessOptions) {
    // Flags such as --inspect are meant for the parent alone.
    this.child = fork(options.entry, [JSON.stringify(options.inferrer)], {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    })
    this.child.on('message', (reply: Reply) => {
      this.hasAnswered ||= !('failure' in reply)
      this.reply(reply)
    })
    this.child.on('error', ({ message }) => this.fail({ failure: message }))
    this.child.on('exit', (code, signal) =>
      this.fail({ failure: `it ended with ${signal ?? `code ${code}`}` }),
    )
  }

  /** Has it give way to Vite and the browser. The compiler, which it starts later, inherits that. */
  lowerPriority(): void {
    try {
      if (this.child.pid) setPriority(this.child.pid, constants.priority.PRIORITY_BELOW_NORMAL)
    } catch {
      // It is below that already.
    }
  }

  /** Never rejects: a failure is a reply. */
  ask(request: Request): Promise<Reply | Failure> {
    if (this.failure) return Promise.resolve(this.failure)
    const { timeoutMs } = this.options
    const stalled = { failure: `it has not answered for ${timeoutMs / 1000} s`, isStalled: true }
    this.timer = setTimeout(() => this.fail(stalled), timeoutMs)
    this.child.send(request)
    return new Promise((resolve) => {
      this.settle = resolve
    })
  }

  /** An idle process is let finish saving. A busy one would not hear of anything gentler. */
  stop(): void {
    if (this.settle || this.failure || !this.child.connected) this.child.kill('SIGKILL')
    else this.child.disconnect()
  }

  private fail(failure: Failure): void {
    this.failure ??= failure
    this.reply(this.failure)
  }

  private reply(reply: Reply | Failure): void {
    // While nobody waits for it, the process must not keep its parent running. The timer does then.
    clearTimeout(this.timer)
    this.child.unref()
    this.child.channel?.unref()
    this.settle?.(reply)
    this.settle = undefined
  }
}
