import {
  _,
  Ajv,
  CodeGen,
  Name,
  type Code,
  type CodeKeywordDefinition,
  type KeywordDefinition,
  type KeywordErrorDefinition,
} from 'ajv'
import { fullFormats } from 'ajv-formats/dist/formats.js'
import type { Extensions } from '../type-resolver.js'
import type { SchemaNode, RefTarget, Validate } from '../../schema/node.js'
import { EvalForbiddenError, messageOf, SchemaError } from '../../schema/schema-error.js'
import { addErrors, at, helper, unwrapInPlace } from './codegen.js'
import { toRegExp } from '../../schema/pattern.js'
import type { Engine } from '../engine.js'
import { listKeywords } from './list-keywords.js'
import { objectKeywords } from './object-keywords.js'
import { withRecursion } from '../recursion.js'
import { takeErrors } from '../runtime.js'
import { canScreen, isPrimitive, labelled, ScreenWriter, type Delegates } from './fast-path.js'
import { isInlined, statsOf } from '../node-stats.js'
import { unionKeywords } from './union-keywords.js'
import { valueKeywords } from './value-keywords.js'

/** An Ajv instance holds on to all that it has compiled, so it is replaced now and then. */
const COMPILES_PER_INSTANCE = 200

const NO_EVAL =
  "Checks are off, because this page's Content Security Policy forbids eval. Add the Vite plugin with storeguard({ production: 'precompile' }), or allow 'unsafe-eval' while developing."

/** A function that a screen calls. It is compiled by its first call. */
interface Callee {
  passes: Validate
}

function verdictOnly(validate: Validate): Validate {
  return (value) => validate(value) || !takeErrors(validate)
}

const ROOT_DATA = /* @__PURE__ */ new Name('rootData')

const DEFAULT_ERROR: KeywordErrorDefinition = {
  message: '',
  params: ({ $data, schemaCode }) => ($data ? _`{limit: ${schemaCode}}` : _`{}`),
}

/** Ajv follows the errors of a macro's schema with one of the macro's own, which says nothing new. */
function withoutEcho(definition: KeywordDefinition): KeywordDefinition {
  if (!('macro' in definition)) return definition
  const { macro, ...rest } = definition
  return {
    ...rest,
    code(cxt) {
      const schema = macro(cxt.schema, cxt.parentSchema, cxt.it) as SchemaNode
      cxt.subschema(at(schema, cxt.gen.scopeValue('obj', { ref: schema })), cxt.gen.name('valid'))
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
  private forbidden?: EvalForbiddenError

  /** `nameTarget` is for precompiling: it gives the code by which generated source reaches a ref target. */
  constructor(
    private readonly extensions: Extensions = {},
    private readonly nameTarget?: (refTarget: RefTarget) => Code,
  ) {}

  compile(node: SchemaNode): Validate {
    const complete = (): Validate => this.compileTarget({ node }, { outermost: true })
    const validate = canScreen(node) ? this.compileScreen(node, complete) : complete()
    return statsOf(node).reachesRecursion ? withRecursion(validate) : validate
  }

  /** An `outermost` validator starts a check; the others are called from one. */
  compileTarget(refTarget: RefTarget, { outermost }: { outermost: boolean }): Validate {
    // Behind a function, the node is hidden from Ajv's search for `$id`, which loops on cycles.
    return this.generate(
      refTarget.name,
      () => this.ajv.compile({ entry: () => ({ refTarget, outermost }) }) as Validate,
    )
  }

  /** With `complete`, a whole validator: what the screen refuses goes to Ajv, compiled only then. */
  private compileScreen(node: SchemaNode, complete?: () => Validate): Validate {
    let full: Validate | undefined
    const explain = (value: unknown): boolean => {
      if ((full ??= complete!())(value)) return true
      screen.errors = takeErrors(full)
      return false
    }
    const screen: Validate = this.generate(undefined, () => {
      const { scope } = this.ajv
      const gen = new CodeGen(scope, {})
      const [value, values] = [new Name('value'), new Name('scope')]
      const call = (target: Callee, data: Name): Code =>
        _`${gen.scopeValue('obj', { ref: target })}.passes(${data})`
      const delegates: Delegates = {
        toScreen: (refTarget, data) =>
          call(
            this.callee(refTarget, () => this.compileScreen(refTarget.node)),
            data,
          ),
        toAjv: (part, data) =>
          call(
            this.callee(part, () =>
              verdictOnly(this.compileTarget({ node: part }, { outermost: false })),
            ),
            data,
          ),
      }
      labelled(gen, (exit) => {
        const writer = new ScreenWriter(gen, delegates, exit)
        if (complete && !isPrimitive(node))
          gen.assign(_`${helper(gen, 'currentValidation')}.sawProxy`, false)
        writer.member(node, gen.let('data', value))
        gen.return(true)
      })
      gen.return(complete ? _`${gen.scopeValue('func', { ref: explain })}(${value})` : false)
      const source = `${gen.scopeRefs(values)}return function screen(${value}){${gen}}`
      return (new Function(String(values), source) as (scope: unknown) => Validate)(scope.get())
    })
    return screen
  }

  private callee(key: object, compile: () => Validate): Callee {
    const callee: Callee = this.callees.get(key) ?? {
      passes: (value) => (callee.passes = compile())(value),
    }
    this.callees.set(key, callee)
    return callee
  }

  private generate(name: string | undefined, compile: () => Validate): Validate {
    if (this.forbidden) throw this.forbidden
    if (++this.compiles % COMPILES_PER_INSTANCE === 0 && !this.nameTarget) this.instance = undefined
    try {
      return compile()
    } catch (thrown) {
      const message = messageOf(thrown)
      if (thrown instanceof EvalError || /Content.Security.Policy|\bCSP\b/.test(message)) {
        throw (this.forbidden = new EvalForbiddenError(NO_EVAL))
      }
      throw new SchemaError(`Cannot compile ${name ?? 'the schema'}: ${message}`)
    }
  }

  get ajv(): Ajv {
    return (this.instance ??= this.createAjv())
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
      formats: { ...fullFormats, ...formats },
      code: {
        source: Boolean(this.nameTarget),
        // It shortens the code, which counts only where that is shipped.
        optimize: Boolean(this.nameTarget),
        formats: _`formats`,
        regExp: Object.assign((pattern: string) => toRegExp(pattern), { code: 'helpers.toRegExp' }),
      },
    })
    const ours = [
      valueKeywords,
      objectKeywords,
      listKeywords,
      unionKeywords,
      this.referenceKeywords(),
    ]
    for (const definition of ours.flat()) {
      for (const name of [definition.keyword].flat()) ajv.removeKeyword(name)
      ajv.addKeyword({ error: DEFAULT_ERROR, ...definition })
    }
    for (const definition of keywords) ajv.addKeyword(withoutEcho(definition))
    return ajv
  }

  private referenceKeywords(): CodeKeywordDefinition[] {
    const reach = (gen: Parameters<typeof helper>[0], refTarget: RefTarget): Name =>
      gen.scopeValue('obj', { ref: refTarget, code: this.nameTarget?.(refTarget) })
    return [
      {
        keyword: 'entry',
        code(cxt) {
          const { gen, data } = cxt
          const { refTarget, outermost } = cxt.schema() as {
            refTarget: RefTarget
            outermost: boolean
          }
          if (outermost) {
            gen.assign(_`${helper(gen, 'currentValidation')}.sawProxy`, false)
            unwrapInPlace(gen, data, false)
            if (statsOf(refTarget.node).levelsReadAbove > 0) gen.assign(ROOT_DATA, data)
          }
          cxt.subschema(at(refTarget.node, _`${reach(gen, refTarget)}.node`), gen.name('valid'))
        },
      },
      {
        keyword: 'refTarget',
        before: 'not',
        code: (cxt) => {
          const { gen, data } = cxt
          const refTarget = cxt.schema as RefTarget
          const name = reach(gen, refTarget)
          if (isInlined(refTarget)) {
            const isRoot =
              cxt.parentSchema.isDataRoot && statsOf(refTarget.node).levelsReadAbove === Infinity
            const outer = isRoot && gen.const('outer', ROOT_DATA)
            if (outer) gen.assign(ROOT_DATA, data)
            cxt.subschema(at(refTarget.node, _`${name}.node`), gen.name('valid'))
            if (outer) gen.assign(ROOT_DATA, outer)
            return
          }
          refTarget.validate ??= this.compileOnFirstCall(refTarget)
          addErrors(
            gen,
            refTarget.recursive
              ? _`${helper(gen, 'validateRecursive')}(${name}, ${data})`
              : _`${name}.validate(${data}) ? null : ${helper(gen, 'takeErrors')}(${name}.validate)`,
          )
        },
      },
      {
        keyword: 'custom',
        code: (cxt) => void cxt.subschema({ keyword: 'custom' }, cxt.gen.name('valid')),
      },
    ]
  }

  private compileOnFirstCall(refTarget: RefTarget): Validate {
    return (value) =>
      (refTarget.validate = this.compileTarget(refTarget, { outermost: false }))(value)
  }
}
