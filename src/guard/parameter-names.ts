// Reads the names of a function's parameters off its text, so that `password` is masked in a call
// of `login(email, password)`. A name at the wrong position would let that secret out.

/** Comments and strings, whose commas and brackets mean nothing. */
const NOT_CODE = /\/\*[^]*?\*\/|\/\/.*|(["'`])(?:\\[^]|(?!\1)[^\\])*\1/g
const BARE_PARAMETER = /^(?:async\s+)?([\p{ID_Continue}$]+)\s*=>/u
const CLASS = /^class\b(?!\s*\()/
const CONSTRUCTOR = /(?<!\.)\bconstructor\s*\(/
const DEFAULT_VALUE = /=[^,]*/g

/** What stands in the first parentheses, without all that is in further brackets inside them. */
function parameterList(code: string): string {
  let list = ''
  let depth = 0
  let isInList = false
  for (const character of code) {
    if ('([{'.includes(character)) {
      isInList ||= depth === 0 && character === '('
      depth++
    } else if (')]}'.includes(character)) {
      depth--
      if (isInList && depth === 0) break
    } else if (isInList && depth === 1) {
      list += character
    }
  }
  return list
}

/** One for each parameter. That of a destructured one is blank, and that of a rest starts with "...". */
export function parameterNames(fn: unknown): string[] {
  if (typeof fn !== 'function' || fn === Function.prototype) return []
  const code = Function.prototype.toString.call(fn).replace(NOT_CODE, '')
  const isClass = CLASS.test(code)
  const start = isClass ? code.search(CONSTRUCTOR) : 0

  // Our wrappers inherit from the function that they wrap, as a class does from its parent.
  const parent: unknown = Object.getPrototypeOf(fn)
  const isWrapper = !isClass && typeof parent === 'function' && parent !== Function.prototype
  if (isWrapper || start < 0) return parameterNames(parent)

  const list = BARE_PARAMETER.exec(code)?.[1] ?? parameterList(code.slice(start))
  return list.replace(DEFAULT_VALUE, '').split(',')
}
