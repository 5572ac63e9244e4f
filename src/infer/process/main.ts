// The entry of the process that infers types. It ends when its parent closes the channel or dies,
// and the compiler ends with it.
import { messageOf } from '../../schema/schema-error.js'
import { Inferrer } from '../inferrer.js'
import type { AnalysisReply, AnalysisRequest, InferrerOptions } from './messages.js'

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

process.on('message', (request: AnalysisRequest) => {
  const reply = answer(request)
  process.send?.(reply, (error: Error | null) => {
    if (!error && !reply.failure && !options.production) inferrer?.prepareForEdits()
  })
})
process.on('disconnect', () => process.exit())
