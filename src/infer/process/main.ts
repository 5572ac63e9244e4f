// The entry of the process that infers types. It ends when its parent closes the channel or dies,
// and the compiler ends with it.
import { fileURLToPath } from 'node:url'
import { messageOf } from '../../schema/schema-error.js'
import { stampOf } from '../files.js'
import { Inferrer } from '../inferrer.js'
import type { AnalysisReply, AnalysisRequest, InferrerOptions } from './messages.js'
import { saveAnalysis } from './saved-analysis.js'

const options: InferrerOptions = JSON.parse(process.argv[2] ?? '')
let inferrer: Inferrer | undefined

function answer(request: AnalysisRequest): AnalysisReply {
  try {
    inferrer ??= new Inferrer(options)
    return { analysis: inferrer.analyse(request) }
  } catch (thrown) {
    return { failure: messageOf(thrown) }
  }
}

/** The work that nobody waits for. */
function tidyUp({ analysis }: AnalysisReply): void {
  if (!inferrer || !analysis || options.production) return
  const { workspace } = inferrer
  // Another version of Storeguard may infer other types.
  const ownFile = fileURLToPath(import.meta.url)
  saveAnalysis(options, analysis, new Map([...workspace.stamps, [ownFile, stampOf(ownFile)]]))
  workspace.prepareForEdits()
}

process.on('message', (request: AnalysisRequest) => {
  const reply = answer(request)
  process.send?.(reply, (error: Error | null) => {
    if (!error) tidyUp(reply)
  })
})
process.on('disconnect', () => process.exit())
