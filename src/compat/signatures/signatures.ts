import { contextOf } from '../../guard/context.js'
import { _t } from '../../guard/guard.js'
import type { Type } from '../../guard/types.js'
import { wrap } from '../../guard/wrap.js'
import type { Callable } from '../../report/stack.js'
import { Part } from './part.js'
import { SignatureGuard } from './signature-guard.js'
import type { Decorator, SignatureOptions } from './types.js'

/**
 * Signatures that share an Ajv instance, an error handler and an off switch.
 *
 * @example
 * const signatures = new FunctionSignatures({ onError: report })
 * const add = signatures.inSchema(['number', 'number'])((a, b) => a + b)
 */
export class FunctionSignatures {
  readonly ajv: SignatureOptions['ajv']
  readonly onError: SignatureOptions['onError']
  /** While true, nothing is checked. */
  disabled: boolean

  constructor({ ajv, onError, disabled = false }: SignatureOptions = {}) {
    this.ajv = ajv
    this.onError = onError
    this.disabled = disabled
  }

  /** Checks the list of arguments. An array is a tuple of them. */
  inSchema(schema: Type): Decorator {
    return this.funcSchema(schema)
  }

  /** Checks the result, awaited if it is a promise. */
  outSchema(schema: Type): Decorator {
    return this.funcSchema(undefined, schema)
  }

  /** Checks `this`. */
  contextSchema(schema: Type): Decorator {
    return this.funcSchema(undefined, undefined, schema)
  }

  /** Checks all three. `undefined` skips that check. */
  funcSchema(input?: Type, output?: Type, context?: Type): Decorator {
    const guardContext = contextOf(_t)
    const part = (schema?: Type): Part | undefined =>
      schema === undefined ? undefined : new Part(guardContext.resolver, schema, this.ajv)
    const parts = { input: part(input), output: part(output), context: part(context) }
    const decorate = (fn: Callable): Callable => {
      if (typeof fn !== 'function')
        throw new TypeError(`A signature wraps a function, but got ${typeof fn}.`)
      return wrap(new SignatureGuard(guardContext, fn.name || 'anonymous', parts, this), fn, {
        rejects: false,
      })
    }
    return decorate as Decorator
  }
}

const shared = /* @__PURE__ */ new FunctionSignatures()

/**
 * Checks the list of arguments, and throws whatever the mode is. An array is a tuple of them.
 *
 * @example
 * const add = inSchema(['number', 'number'])((a, b) => a + b)
 */
export function inSchema(schema: Type): Decorator {
  return shared.inSchema(schema)
}

/** Checks the result, awaited if it is a promise, and throws whatever the mode is. */
export function outSchema(schema: Type): Decorator {
  return shared.outSchema(schema)
}

/** Checks `this`, and throws whatever the mode is. */
export function contextSchema(schema: Type): Decorator {
  return shared.contextSchema(schema)
}

/** Checks the arguments, the result and `this`. `undefined` skips that check. */
export function funcSchema(input?: Type, output?: Type, context?: Type): Decorator {
  return shared.funcSchema(input, output, context)
}
