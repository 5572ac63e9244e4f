export { fromType } from './from-type.js'
export { toType } from './to-type.js'
export {
  and,
  Fail,
  or,
  Success,
  validate,
  Validation,
  type Result,
  type Spec,
} from './validation.js'
