import { createPinia, defineStore } from 'pinia'
import { createGuard } from 'storeguard'
import { guardPlugin } from 'storeguard/pinia'
import { createApp } from 'vue'
import { definitions, otherStore, patterns } from './table.js'

const later = () => new Promise((resolve) => setTimeout(resolve))

async function play(kind, pattern, { isFirstPlugin }) {
  const guard = createGuard({ mode: 'throw', log: false, devtools: false })
  const pinia = createPinia()
  // As the Vite plugin's `install` does. That puts our wrappers inside those of Pinia's devtools.
  if (isFirstPlugin) pinia._p.push(guardPlugin({ guard }))
  else pinia.use(guardPlugin({ guard }))
  createApp({}).use(pinia)
  const stores = { useOwn: () => useOwn(pinia), useOther: () => useOther(pinia) }
  const useOwn = defineStore('own', ...definitions[kind](stores))
  const useOther = defineStore('other', otherStore(stores))

  const thrown = []
  const calls = []
  async function run(label, start) {
    try {
      await start()
    } catch (error) {
      thrown.push(error.violation ? label : `${label}: ${error}`)
    }
  }
  const call = (label, start) => void calls.push(run(label, start))
  await pattern.play({ store: stores.useOwn(), other: stores.useOther(), call })
  await Promise.all(calls)
  await later()
  await later()
  return { thrown, named: guard.violations().map(({ action }) => action ?? null) }
}

/** Plays every pattern in both kinds of store, in throw mode. */
export async function playAll(options = {}) {
  const outcomes = []
  for (const [name, pattern] of Object.entries(patterns)) {
    for (const kind of pattern.only ? [pattern.only] : Object.keys(definitions))
      outcomes.push({ name, kind, ...(await play(kind, pattern, options)) })
  }
  return outcomes
}
