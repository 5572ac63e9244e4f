import { createPinia, setActivePinia, type Pinia } from 'pinia'
import { createApp } from 'vue'
import { refuse } from './core.js'

export function createGuardedPinia(): Pinia {
  const pinia = createPinia()
  createApp({}).use(pinia)
  setActivePinia(pinia)
  return pinia
}

export const expectNoViolations = (): never => refuse('expectNoViolations')
