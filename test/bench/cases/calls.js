import { type } from 'arktype'
import { createGuard } from 'storeguard'
import * as v from 'valibot'
import { z } from 'zod'
import {
  ajvCheck,
  arkSchema,
  handWritten,
  jsonSchema,
  order,
  valibotSchema,
  zodSchema,
} from '../contenders.js'
import { expectRefusal, nanosPerOperation } from '../timing.js'

const FUNCTIONS = 50
const INPUTS = 8

/** `guard(fn, tag)` wraps `(label: string, order) => number`. */
function calls(guard, checks = true) {
  const work = []
  for (let tag = 0; tag < FUNCTIONS; tag++) {
    const fn = guard(new Function('label', 'order', `return label.length + order.id + ${tag}`), tag)
    if (checks) expectRefusal(() => fn('a', { ...order(tag, 1), address: {} }))
    for (let n = 0; n < INPUTS; n++)
      work[n * FUNCTIONS + tag] = { fn, label: `label ${n}`, input: order(tag, n) }
  }
  return nanosPerOperation((count) => {
    let sum = 0
    for (let i = 0, at = 0; i < count; i++, at = at + 1 === work.length ? 0 : at + 1) {
      const { fn, label, input } = work[at]
      sum += fn(label, input)
    }
    return sum
  })
}

const withChecks = (isLabel, isOrder, isResult, fn) => (label, input) => {
  if (!isLabel(label) || !isOrder(input)) throw new TypeError('arguments')
  const result = fn(label, input)
  if (!isResult(result)) throw new TypeError('result')
  return result
}

function storeguard(mode) {
  const guard = createGuard({ mode })
  return calls((fn, tag) => {
    guard.define({ [`Order${tag}`]: jsonSchema(tag) })
    return guard.fn({ args: ['string', `Order${tag}`], returns: 'number' })(fn)
  }, mode === 'throw')
}

const zodFunction = (prepare) => (fn, tag) =>
  z
    .function({
      input: prepare(z.tuple([z.string(), zodSchema(tag)])),
      output: prepare(z.number()),
    })
    .implement(fn)

export default {
  bare: () => calls((fn) => fn, false),
  storeguard: () => storeguard('throw'),
  'storeguard, bypass': () => storeguard('bypass'),
  'hand-written': () =>
    calls((fn, tag) =>
      withChecks((x) => typeof x === 'string', handWritten(tag), Number.isFinite, fn),
    ),
  Ajv: () =>
    calls((fn, tag) =>
      withChecks(...[{ type: 'string' }, jsonSchema(tag), { type: 'number' }].map(ajvCheck), fn),
    ),
  arktype: () => calls((fn, tag) => type.fn('string', arkSchema(tag), ':', 'number')(fn)),
  zod: () => calls(zodFunction((schema) => schema)),
  'zod, compiled': () => calls(zodFunction(z.compile)),
  valibot: () =>
    calls((fn, tag) =>
      v.parse(
        v.pipe(
          v.function(),
          v.args(v.tuple([v.string(), valibotSchema(tag)])),
          v.returns(v.number()),
        ),
        fn,
      ),
    ),
}
