import * as v from 'valibot'
import type { FixRequest } from '../../fix-protocol.js'
import {
  PROTOCOL_VERSION,
  type Cursor,
  type GuardRequest,
  type Request,
  type RulesEdit,
} from '../../protocol.js'
import type { Host } from '../host.js'
import { answerShape, downloadShape, pageShape, type PageMessage, type Shape } from './messages.js'

const DOWNLOAD = { everyMs: 50, attempts: 600 }

type Answer = v.InferOutput<typeof answerShape>

export interface Poll {
  pages: PageMessage[]
  /** The protocol version of a frame that speaks another one. */
  otherVersion?: number
  malformed: boolean
}

export class PageGoneError extends Error {}

function readAnswer(text: unknown): Answer | undefined {
  try {
    return v.parse(answerShape, JSON.parse(text as string))
  } catch {
    return undefined
  }
}

/** The panel's side of the protocol. Nothing gets past it unchecked. */
export class Connection {
  constructor(private readonly host: Host) {}

  async poll(cursors: Cursor[]): Promise<Poll> {
    const poll: Poll = { pages: [], malformed: false }
    for (const answer of await this.send({ type: 'poll', cursors })) {
      const page = v.safeParse(pageShape, answer?.result)
      if (answer && answer.version !== PROTOCOL_VERSION) poll.otherVersion = answer.version
      else if (page.success) poll.pages.push(page.output)
      else poll.malformed = true
    }
    return poll
  }

  /** Rejects with the cause if the guard is gone, refuses, or answers in another shape. */
  async ask<T>(request: GuardRequest, shape: Shape<T>): Promise<T> {
    const answers = await this.send(request)
    const answer = answers.find((each) => each?.result !== undefined || each?.error !== undefined)
    if (!answer) throw new PageGoneError('The page that had this guard is gone.')
    if (answer.error !== undefined) throw new Error(answer.error)
    const result = v.safeParse(shape, answer.result)
    if (!result.success) throw new Error('The page sent an answer that the panel cannot read.')
    return result.output
  }

  /** Has the guard's page fetch one of its own files. */
  download(guard: string, url: string): Promise<string> {
    return this.askUntilDone({ type: 'fetch', guard, url }).catch((cause: Error) => {
      throw new Error(`The page's request failed: ${cause.message}`, { cause })
    })
  }

  /** Has the guard's page ask its dev server to change the ignore file. */
  async editRules(guard: string, edit: RulesEdit): Promise<void> {
    await this.askUntilDone({ type: 'edit-rules', guard, edit })
  }

  /** Has the guard's page pass a request for a fix on to its dev server, and gives the answer. */
  requestFix(guard: string, request: FixRequest): Promise<string> {
    return this.askUntilDone({ type: 'fix', guard, request, ticket: String(Math.random()) })
  }

  private async askUntilDone(request: GuardRequest): Promise<string> {
    for (let attempt = 0; attempt < DOWNLOAD.attempts; attempt++) {
      const state = await this.ask(request, downloadShape)
      if ('text' in state) return state.text
      if ('failed' in state) throw new Error(state.failed)
      await new Promise((resolve) => setTimeout(resolve, DOWNLOAD.everyMs))
    }
    throw new Error("The page's server did not answer.")
  }

  private async send(request: Request): Promise<(Answer | undefined)[]> {
    return (await this.host.send(JSON.stringify(request))).map(readAnswer)
  }
}
