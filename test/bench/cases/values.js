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
import { expectRefusal, expectViolations, nanosPerOperation, nanosPerRun } from '../timing.js'

function repeat(use, inputs) {
  const results = []
  return nanosPerOperation((count) => {
    // Kept, so that the compiler cannot drop the work.
    for (let i = 0; i < count; i++) results[i % 16] = use(inputs[i % inputs.length])
  })
}

function lists(assert) {
  const inputs = [0, 1, 2, 3].map((copy) =>
    Array.from({ length: 1000 }, (_, n) => order('', n + copy)),
  )
  const time = repeat(assert, inputs)
  // Afterwards, so that the bad row's shape does not slow the good ones.
  return time.finally(() => expectRefusal(() => assert([...inputs[0], {}])))
}

const asserting = (check) => (value) => {
  if (!check(value)) throw new TypeError('refused')
}

function shop(options) {
  const guard = createGuard({ log: false, ...options })
  guard.define({ Order: jsonSchema('') })
  return guard
}

function handWrittenList() {
  const isOrder = handWritten('')
  return (rows) => {
    if (!Array.isArray(rows)) return false
    for (let i = 0; i < rows.length; i++) if (!isOrder(rows[i])) return false
    return true
  }
}

export const list = {
  storeguard: () => lists(shop({ mode: 'throw' })('Order[]')),
  'hand-written': () => lists(asserting(handWrittenList())),
  Ajv: () => lists(asserting(ajvCheck({ type: 'array', items: jsonSchema('') }))),
  arktype: () => lists(arkSchema('').array().assert),
  zod: () => lists(z.array(zodSchema('')).parse),
  'zod, compiled': () => lists(z.compile(z.array(zodSchema(''))).parse),
  valibot: () => lists(v.parser(v.array(valibotSchema('')))),
}

const badOrders = [1, 2, 3, 4].map((n) => ({ ...order('', n), id: `${n}` }))

export const violation = {
  async storeguard() {
    const guard = shop()
    const time = await repeat(guard('Order'), badOrders)
    expectViolations(guard, 1)
    return time
  },
  async 'storeguard, ignored'() {
    // As in a baseline: the rule that matches is one of many.
    const others = Array.from({ length: 200 }, (_, n) => ({ subject: `store${n}`, path: 'id' }))
    const guard = shop({ ignore: [...others, { subject: 'Order', path: 'id', rule: 'type' }] })
    const time = await repeat(guard('Order'), badOrders)
    expectViolations(guard, 0)
    return time
  },
  zod: (schema = zodSchema('')) => repeat((value) => schema.safeParse(value), badOrders),
  'zod, reading the error': (schema = zodSchema('')) =>
    repeat((value) => schema.safeParse(value).error.issues, badOrders),
  arktype: () => repeat(arkSchema(''), badOrders),
  'arktype, reading the error': (schema = arkSchema('')) =>
    repeat((value) => schema(value).summary, badOrders),
  valibot: () => repeat(v.safeParser(valibotSchema('')), badOrders),
}

function load(count) {
  const schemas = Object.fromEntries(
    Array.from({ length: count }, (_, tag) => [`Order${tag}`, jsonSchema(tag)]),
  )
  const text = JSON.stringify({ openapi: '3.1.0', components: { schemas } })
  return nanosPerRun(() => {
    const document = JSON.parse(text)
    const guard = createGuard({ mode: 'throw' })
    return () => {
      guard.load(document)
      guard('Order7')(order(7, 1))
    }
  }, 41)
}

export const loading = { '20 schemas': () => load(20), '2,000 schemas': () => load(2000) }
