export { _t, check, createGuard, is, SchemaError, standard, ViolationError } from './core.js'
