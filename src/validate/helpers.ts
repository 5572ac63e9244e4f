// Everything that generated code may name. A precompiled module imports these under the same names.
export { kinds } from '../schema/kinds.js'
export { countCharacters, equal, findDuplicate, includes, isMultiple } from './compare.js'
export { toRegExp } from '../schema/pattern.js'
export {
  append,
  follow,
  memberKey,
  nest,
  presentKeys,
  read,
  readInherited,
  run,
  takeErrors,
  unwrap,
  withRecursion,
} from './runtime.js'
