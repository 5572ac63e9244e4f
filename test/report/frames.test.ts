import { expect, test } from 'vitest'
import { appFrames } from '../../src/report/frames.js'

test.each([
  ['Proxy.add [as add]', 'add'],
  ['async Module.load', 'async load'],
  ['Cart.total', 'Cart.total'],
  ['new Cart', 'new Cart'],
  ['ComputedRefImpl.total [as fn]', 'total'],
  ['__storeguard_typed.state', 'state'],
  ['Proxy._sfc_render', undefined],
  ['ComputedRefImpl.fn', undefined],
  ['ReactiveEffect.fn', undefined],
  ['__storeguard_typed', undefined],
])('a frame named %s keeps only what its author wrote', (name, fn) => {
  const [frame] = appFrames({ stack: `Error\n    at ${name} (http://localhost/src/a.vue:3:7)` })
  expect(frame).toEqual({ fn, file: 'http://localhost/src/a.vue', line: 3, column: 7 })
})
