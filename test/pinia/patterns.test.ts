import { expect, test } from 'vitest'
import { playAll } from './patterns/play.js'
import { faultsIn } from './patterns/verdict.js'

test('no pattern gives a false violation, a wrong name or an innocent rejection', async () => {
  expect(faultsIn(await playAll(), ['this', 'awaiter'])).toEqual([])
})
