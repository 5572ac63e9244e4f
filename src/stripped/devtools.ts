import { nothing } from './core.js'

export const mountOverlay = (): (() => void) => nothing
export const setupVueDevtools = nothing
