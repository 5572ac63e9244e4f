export {
  contextSchema,
  FunctionSignatures as default,
  funcSchema,
  inSchema,
  outSchema,
} from './signatures.js'
export type { SignatureError, SignatureOptions } from './types.js'
