import { nothing } from './core.js'

export const guardPlugin = (): (() => void) => nothing
