import { parseAst } from 'vite'
import { describe, expect, it } from 'vitest'
import { apiName } from '../../src/vite/analysis/api-name.js'
import { parseModule } from '../../src/syntax/parse-module.js'
import { importBehind } from '../../src/syntax/trace-value.js'

/** The parts of our API that the code calls. */
function callsIn(code) {
  const module = parseModule(`import { _t, is } from 'storeguard'\n${code}`, parseAst)
  return module.expressions
    .filter(({ type }) => type === 'CallExpression')
    .flatMap(({ callee }) => apiName(importBehind(module, callee)) ?? [])
}

describe('a name is followed to our import', () => {
  it.each([
    'class A { static { is() } }',
    'class A { #field = is() }',
    'function f(a = is()) { var is }',
    '{ let is } is()',
    'const [{ a: fits = null }] = [{ a: is }]; fits()',
    'function f() { fits() } let fits; fits = is',
    'eval(""); is()',
  ])('in %s', (code) => {
    expect(callsIn(code)).toEqual(['storeguard:is'])
  })

  it.each([
    'function f() { is(); { var is } }',
    'try {} catch (is) { is() }',
    'for (const is of []) is()',
    '(function is() { is() })',
    'const { mode, ...rest } = _t; rest.define()',
    'const { [key]: define } = _t; define()',
    'let a = b, b = a; a()',
  ])('but not in %s', (code) => {
    expect(callsIn(code)).toEqual([])
  })
})
