import type { SignatureOptions } from '../compat/signatures/types.js'
import { same } from './core.js'

const pass = (): typeof same => same

export { pass as contextSchema, pass as funcSchema, pass as inSchema, pass as outSchema }

export default class FunctionSignatures {
  disabled = true

  constructor(options?: SignatureOptions) {
    Object.assign(this, options)
  }

  inSchema(): typeof same {
    return same
  }

  outSchema(): typeof same {
    return same
  }

  contextSchema(): typeof same {
    return same
  }

  funcSchema(): typeof same {
    return same
  }
}
