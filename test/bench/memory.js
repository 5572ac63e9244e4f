import { createStore, STATE } from './cases/stores.js'

const ROWS = 20_000

function heapOf(option) {
  globalThis.gc()
  const before = process.memoryUsage().heapUsed
  const { store } = createStore(ROWS, option)
  globalThis.gc()
  return { bytes: process.memoryUsage().heapUsed - before, store }
}

const [bare, guarded] = [heapOf(), heapOf({ ...STATE, track: Infinity })]
console.log(
  `Memory per tracked row (two objects, six fields): ${Math.round((guarded.bytes - bare.bytes) / ROWS)} bytes`,
)
