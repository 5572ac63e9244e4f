// The entry of the process that infers types. It ends when its parent closes the channel or dies,
// and the compiler ends with it.
import { messageOf } from '../../schema/schema-error.js'
import { Inferrer } from '../inferrer.js'
import type { InferrerOptions, Reply, Request } from './messages.js'

const options: InferrerOptions = JSON.parse(process.argv[2] ?? '')
let inferrer: Inferrer | undefined

function answer(request: Request): Reply {
  try {
    inferrer ??= new Inferrer(options)
    return inferrer.step(request)
  } catch (thrown) {
    return { failure: messageOf(thrown) }
  }
}

process.on('message', (request: Request) => {
  const reply = answer(request)
  // Nobody waits for the types to be saved.
  process.send?.(reply, () => 'outcome' in reply && inferrer?.save())
})
process.on('disconnect', () => process.exit())
