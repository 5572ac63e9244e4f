// Everything that generated code may name. A precompiled module imports these under the same names.
export { kinds } from '../schema/kinds.js'
export { countCharacters, equal, findDuplicate, includes, isMultiple } from './compare.js'
export { correctFormats, toPatternTest } from './formats.js'
export { toRegExp } from '../schema/pattern.js'
export { currentValidation } from '../schema/globals.js'
export { validateRecursive, withRecursion } from './recursion.js'
export {
  appendErrors,
  memberKey,
  nestErrors,
  presentKeys,
  read,
  readInherited,
  takeErrors,
  unwrap,
  unwrapProperty,
} from './runtime.js'
