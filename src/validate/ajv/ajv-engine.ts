import {
  _,
  Ajv,
  CodeGen,
  Name,
  type Code,
  type KeywordDefinition,
  type KeywordErrorDefinition,
} from './ajv.js'
import { fullFormats } from 'ajv-formats/dist/formats.js'
import type { Extensions } from '../type-resolver.js'
import type { SchemaNode, RefTarget, Validate } from '../../schema/node.js'
import { EvalForbiddenError, messageOf, SchemaError } from '../../schema/schema-error.js'
import { helper, subschemaAt, type Precompiling } from './codegen.js'
import { correctFormats, toPatternTest } from '../formats.js'
import type { Engine } from '../engine.js'
import { listKeywords } from './list-keywords.js'
import { objectKeywords } from './object-keywords.js'
import { withRecursion } from '../recursion.js'
import { takeErrors } from '../runtime.js'
import { hasFastPath, isPrimitive, labelled, FastPathWriter, type Delegates } from './fast-path.js'
import { statsOf } from '../node-stats.js'
import { propertiesKeyword } from './properties-keyword.js'
import { referenceKeywords, type EntryPoint } from './reference-keywords.js'
import { unionKeywords } from './union-keywords.js'
import { valueKeywords } from './value-keywords.js'

/** An Ajv instance holds on to all that it has compiled, so it is replaced now and then. */
const COMPILES_PER_INSTANCE = 200

const NO_EVAL =
  "Checks are off, because this page's Content Security Policy forbids eval. Add the Vite plugin with storeguard({ production: 'precompile' }), or allow 'unsafe-eval' while developing."

/**
 * A function that a fast path calls. `passes` compiles the real one on its first call, and gives
 * way to it.
 */
interface Callee {
  passes: Validate
}

/** Drops the errors, which a fast path has no use for and which would keep the value alive. */
function withoutErrors(validate: Validate): Validate {
  return (value) => {
    if (validate(value)) return true
    takeErrors(validate)
    return false
  }
}

/** Keywords of ours need no message, since the explain layer writes it. */
const DEFAULT_ERROR: KeywordErrorDefinition = {
  message: '',
  params: ({ $data, schemaCode }) => ($data ? _`{limit: ${schemaCode}}` : _`{}`),
}

/**
 * Ajv follows the errors of a macro's schema with one of the macro's own, which says nothing new.
 */
function withoutMacroError(definition: KeywordDefinition): KeywordDefinition {
  if (!('macro' in definition)) return definition
  const { macro, ...rest } = definition
  return {
    ...rest,
    code(cxt) {
      const schema = macro(cxt.schema, cxt.parentSchema, cxt.it) as SchemaNode
      cxt.subschema(
        subschemaAt(schema, cxt.gen.scopeValue('obj', { ref: schema })),
        cxt.gen.name('valid'),
      )
    },
  }
}

/**
 * Compiles nodes with Ajv. Its keywords that descend into a value are replaced by ours, which look
 * through Vue's proxies, take `undefined` for absent, and end on cycles.
 */
export class AjvEngine implements Engine {
  private instance?: Ajv
  private compiles = 0
  private readonly callees = new WeakMap<object, Callee>()
  private evalForbidden?: EvalForbiddenError

  constructor(
    private readonly extensions: Extensions = {},
    private readonly precompiling?: Precompiling,
  ) {}

  compile(node: SchemaNode): Validate {
    const compileWithAjv = (): Validate => this.compileTarget({ node }, { outermost: true })
    const validate = hasFastPath(node) ? this.withFastPath(node, compileWithAjv) : compileWithAjv()
    return statsOf(node).reachesRecursion ? withRecursion(validate) : validate
  }

  /** Ajv's validator alone, with no fast path. An `outermost` one starts a validation. */
  compileTarget(target: RefTarget, { outermost }: { outermost: boolean }): Validate {
    // Behind a function, the node is hidden from Ajv's search for `$id`, which loops on cycles.
    const entry = (): EntryPoint => ({ target, outermost })
    return this.generate(() => this.ajv.compile({ entry }) as Validate, target.name)
  }

  /**
   * A validator that tries the fast path first. Ajv's is not compiled until that refuses a value.
   */
  private withFastPath(node: SchemaNode, compileWithAjv: () => Validate): Validate {
    let slowPath: Validate | undefined
    const validate: Validate = this.compileFastPath(node, (value) => {
      slowPath ??= compileWithAjv()
      if (slowPath(value)) return true
      validate.errors = takeErrors(slowPath)
      return false
    })
    return validate
  }

  /**
   * With `fallback` the function starts a validation, and hands over what it cannot pass. Without,
   * it is called by another fast path, and returns false for that.
   */
  private compileFastPath(node: SchemaNode, fallback?: Validate): Validate {
    return this.generate(() => {
      const { scope } = this.ajv
      const gen = new CodeGen(scope, {})
      const value = new Name('value')
      const scopeName = new Name('scope')
      labelled(gen, (exit) => {
        if (fallback && !isPrimitive(node))
          gen.assign(_`${helper(gen, 'currentValidation')}.sawProxy`, false)
        new FastPathWriter(gen, this.delegates(gen), exit).member(node, gen.let('data', value))
        gen.return(true)
      })
      gen.return(fallback ? _`${gen.scopeValue('func', { ref: fallback })}(${value})` : false)
      const source = `${gen.scopeRefs(scopeName)}return function fastPath(${value}){${gen}}`
      const instantiate = new Function(String(scopeName), source) as (scope: unknown) => Validate
      return instantiate(scope.get())
    })
  }

  private delegates(gen: CodeGen): Delegates {
    const callCode = (callee: Callee, data: Name): Code =>
      _`${gen.scopeValue('obj', { ref: callee })}.passes(${data})`
    return {
      toFastPath: (target, data) => {
        const compile = (): Validate => this.compileFastPath(target.node)
        return callCode(this.calleeFor(target, compile), data)
      },
      toAjv: (node, data) => {
        const compile = (): Validate =>
          withoutErrors(this.compileTarget({ node }, { outermost: false }))
        return callCode(this.calleeFor(node, compile), data)
      },
    }
  }

  private calleeFor(key: RefTarget | SchemaNode, compile: () => Validate): Callee {
    const callee: Callee = this.callees.get(key) ?? {
      passes(value) {
        callee.passes = compile()
        return callee.passes(value)
      },
    }
    this.callees.set(key, callee)
    return callee
  }

  /** All code generation goes through here, to have its failures turned into `SchemaError`. */
  private generate(compile: () => Validate, typeName = 'the schema'): Validate {
    // Each further attempt would make the browser report the policy's violation again.
    if (this.evalForbidden) throw this.evalForbidden
    this.compiles++
    if (this.compiles % COMPILES_PER_INSTANCE === 0 && !this.precompiling) this.instance = undefined
    try {
      return compile()
    } catch (thrown) {
      const message = messageOf(thrown)
      if (thrown instanceof EvalError || /Content.Security.Policy|\bCSP\b/.test(message)) {
        this.evalForbidden = new EvalForbiddenError(NO_EVAL)
        throw this.evalForbidden
      }
      throw new SchemaError(`Cannot compile ${typeName}: ${message}`)
    }
  }

  get ajv(): Ajv {
    this.instance ??= this.createAjv()
    return this.instance
  }

  private createAjv(): Ajv {
    const { formats, keywords = [] } = this.extensions
    const ajv = new Ajv({
      allErrors: true,
      verbose: true,
      messages: keywords.length > 0,
      $data: true,
      // The linker has checked the schema, and `kinds` deals with NaN.
      strict: false,
      meta: false,
      validateSchema: false,
      addUsedSchema: false,
      logger: false,
      formats: { ...correctFormats(fullFormats), ...formats },
      code: {
        source: Boolean(this.precompiling),
        // It shortens the code, which counts only where that is shipped.
        optimize: Boolean(this.precompiling),
        formats: _`formats`,
        regExp: Object.assign((pattern: string) => toPatternTest(pattern), {
          code: 'helpers.toPatternTest',
        }),
      },
    })
    const references = referenceKeywords({
      precompiling: this.precompiling,
      createValidator: (target) => this.compileOnFirstCall(target),
    })
    const ours = [
      valueKeywords,
      [propertiesKeyword(this.precompiling)],
      objectKeywords,
      listKeywords,
      unionKeywords,
      references,
    ]
    for (const definition of ours.flat()) {
      for (const name of [definition.keyword].flat()) ajv.removeKeyword(name)
      ajv.addKeyword({ error: DEFAULT_ERROR, ...definition })
    }
    for (const definition of keywords) ajv.addKeyword(withoutMacroError(definition))
    return ajv
  }

  /** The validator replaces itself with the real one, so that only types in use are compiled. */
  private compileOnFirstCall(target: RefTarget): Validate {
    return (value) => {
      target.validate = this.compileTarget(target, { outermost: false })
      return target.validate(value)
    }
  }
}
