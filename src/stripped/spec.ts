import { refuse } from './core.js'

export { toType } from '../spec/to-type.js'
export { and, Fail, or, Success, validate, Validation } from '../spec/validation.js'

export const fromType = (): never => refuse('fromType')
