export {
  add_definition,
  allOf,
  anyOf,
  array,
  integer,
  not,
  number,
  object,
  oneOf,
  string,
} from './builders.js'
export { shorthand as default } from './expand.js'
