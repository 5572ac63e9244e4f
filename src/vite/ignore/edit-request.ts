// The dev server's side of the panel's Ignore: a POST of `{ add, remove }`, both lists of rules.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { json } from 'node:stream/consumers'
import type { RulesEdit } from '../../devtools/protocol.js'
import { whyNotARule, type IgnoreRule } from '../../report/ignore/rule.js'
import { isRecord } from '../../schema/kinds.js'
import { messageOf } from '../../schema/schema-error.js'

const MAX_BYTES = 4 * 1024 * 1024

/**
 * Any site that is open in the browser can post to a dev server, and Vite's CORS setting even lets
 * other local ports read the answer. A page cannot forge these headers.
 */
function isFromOwnPage({ headers }: IncomingMessage): boolean {
  const site = headers['sec-fetch-site']
  if (site) return site === 'same-origin'
  // Browsers send that header only to HTTPS and to localhost.
  return headers.origin === `http://${headers.host}`
}

function readRules(rules: unknown): IgnoreRule[] {
  if (!Array.isArray(rules)) throw new TypeError('"add" and "remove" must be lists of rules.')
  const problem = rules.map(whyNotARule).find(Boolean)
  if (problem) throw new TypeError(`A rule is not valid. ${problem}`)
  return rules as IgnoreRule[]
}

async function readEdit(request: IncomingMessage): Promise<RulesEdit> {
  const isSmall = Number(request.headers['content-length']) <= MAX_BYTES
  if (!isSmall) throw new RangeError('An edit must state its length, of at most 4 MB.')
  const body = await json(request)
  const { add, remove } = isRecord(body) ? body : ({} as Record<string, unknown>)
  return { add: readRules(add), remove: readRules(remove) }
}

/** Answers with the file's new rules as JSON, or with a sentence that says why nothing was written. */
export async function answerEdit(
  request: IncomingMessage,
  response: ServerResponse,
  apply: (edit: RulesEdit) => IgnoreRule[],
): Promise<void> {
  function refuse(status: number, reason: string): void {
    response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(reason)
  }

  if (request.method !== 'POST' || !isFromOwnPage(request))
    return refuse(403, "The dev server takes rules only from the app's own page.")
  try {
    const rules = apply(await readEdit(request))
    response.writeHead(200, { 'Content-Type': 'application/json' }).end(JSON.stringify(rules))
  } catch (thrown) {
    refuse(400, messageOf(thrown))
  }
}
