import { join } from 'node:path'
import ts from 'typescript'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startApp, tsconfig } from './app.js'
import { DECLARATIONS, EXACT_TYPES, LENIENT_TYPES, VALUES } from './pairs.js'

const TYPES = [...EXACT_TYPES, ...LENIENT_TYPES]
const lines = (list, line) => list.map(line).join('\n')

const STORE = `${DECLARATIONS}
import { defineStore } from 'pinia'
export const values = [${lines(VALUES, (value) => `() => (${value}),`)}]
export const usePairs = defineStore('pairs', {
  actions: {
    ${lines(TYPES, (type, i) => `take${i}(value: ${type}) {},`)}
    ${lines(TYPES, (type, i) => `wrapped${i}(value: { inner: ${type} }) {},`)}
    ${lines(TYPES, (type, i) => `async give${i}(make: any): Promise<{ inner: ${type} }> { return { inner: make() } },`)}
  },
})
export const useHolder = defineStore('holder', () => ({
  ${lines(TYPES, (type, i) => `held${i}: ref<(${type})[]>([]),`)}
}))`

/** A value fits if it does with its literal types kept, or with them widened. */
function askCompiler({ root, write }) {
  const text = `${DECLARATIONS}
    type Literal = string | number | bigint | boolean | symbol | null | undefined
      | [] | Literal[] | { [key: string]: Literal }
    declare function literal<const T extends Literal>(value: T): T
    declare function literal<T>(value: T): T
    ${lines(VALUES, (value, v) => `const wide${v} = ${value}, exact${v} = literal(${value})`)}
    ${lines(TYPES, (type, t) => `declare const target${t}: ${type}`)}`
  write('judge.ts', text)
  const { options } = ts.getParsedCommandLineOfConfigFile(join(root, 'tsconfig.json'), {}, ts.sys)
  const program = ts.createProgram([join(root, 'judge.ts')], options)
  const file = program.getSourceFile(join(root, 'judge.ts'))
  const checker = program.getTypeChecker()
  const errors = program.getSemanticDiagnostics(file).map(({ messageText }) => messageText)
  expect(errors).toEqual([])
  const typeOf = (name) => checker.getTypeOfSymbol(file.locals.get(name))
  return (t, v) =>
    [`wide${v}`, `exact${v}`].some((name) =>
      checker.isTypeAssignableTo(typeOf(name), typeOf(`target${t}`)),
    )
}

/** Pairs in which the value is not what its own type says, and one limit that the docs name. */
function isExempt(type, value) {
  return (
    (value === "'x' as Id" && ['object', 'Record<string, any>', 'Component'].includes(type)) ||
    (value === 'defineComponent({})' && /^(Function|\{ (name|length): \w+ \})$/.test(type)) ||
    (value === 'Object.assign(() => {}, { id: 1 })' && /\bUser\b/.test(type))
  )
}

describe.each([true, false])('with strict: %s', (strict) => {
  const cleanUps = []
  let app, module, fits
  beforeAll(async () => {
    const files = { 'tsconfig.json': tsconfig({ strict }), 'src/store.ts': STORE }
    app = await startApp(files, { onEnd: (cleanUp) => cleanUps.unshift(cleanUp) })
    module = await app.load('src/store.ts')
    fits = askCompiler(app)
    // Mapping the stack of a server's violation takes milliseconds, and here there are thousands.
    delete globalThis[Symbol.for('storeguard.mapFrames')]
  })
  afterAll(async () => {
    for (const cleanUp of cleanUps) await cleanUp()
  })

  /** The pairs for which the guard does not say what the compiler does. */
  async function disagreements(types, verdict, attempt) {
    const found = []
    let tried = 0
    for (const t of types.keys()) {
      for (const v of VALUES.keys()) {
        if (fits(t, v) !== verdict || isExempt(TYPES[t], VALUES[v])) continue
        tried++
        await attempt(t, module.values[v])
        const [message] = app.take()
        if (Boolean(message) === verdict)
          found.push(`${TYPES[t]} = ${VALUES[v]}: ${message?.split('\n')[1]}`)
      }
    }
    expect(tried).toBeGreaterThan(1000)
    return found
  }

  test('an argument that the compiler accepts passes', async () => {
    const store = module.usePairs()
    expect(await disagreements(TYPES, true, (t, make) => store[`take${t}`](make()))).toEqual([])
    expect(app.warnings).toEqual([])
  })

  test('a property that the compiler accepts passes, in an argument and in a result', async () => {
    const store = module.usePairs()
    const attempt = (t, make) => {
      store[`wrapped${t}`]({ inner: make() })
      return store[`give${t}`](make)
    }
    expect(await disagreements(TYPES, true, attempt)).toEqual([])
  })

  test('state that the compiler accepts passes', async () => {
    const store = module.useHolder()
    const attempt = (t, make) => void (store[`held${t}`] = [make()])
    expect(await disagreements(TYPES, true, attempt)).toEqual([])
  })

  test.runIf(strict)('an argument that the compiler refuses is reported', async () => {
    const store = module.usePairs()
    const found = await disagreements(EXACT_TYPES, false, (t, make) => store[`take${t}`](make()))
    expect(found).toEqual([])
  })

  test('NaN is the one number that is refused', () => {
    module.usePairs()[`take${TYPES.indexOf('number')}`](NaN)
    expect(app.take()).toEqual([expect.stringContaining('got NaN')])
  })
})
