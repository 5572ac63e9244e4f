import { refuse } from './core.js'

export { toType } from '../compat/spec/to-type.js'
export { and, Fail, or, Success, validate, Validation } from '../compat/spec/validation.js'

export const fromType = (): never => refuse('fromType')
