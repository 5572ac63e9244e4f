// Generators copy patterns from the server's code, so they come in the dialects of Python, Java,
// .NET and PHP. JavaScript refuses some of those, and silently misreads others: to it, `\Z` is a
// "Z".

/**
 * Escapes that mean something elsewhere, and only their letter to JavaScript without the `u` flag.
 */
const FOREIGN_ESCAPE = /^\\[AaEeGHhKNPpQRXZz]$/
/** A POSIX class such as `[:alpha:]`, Java's intersection of classes, or `\x{41}`. */
const FOREIGN_SYNTAX = /\[:\^?[a-z]+:\]|\[[^\]]*&&\[|\\x\{/
const LEADING_FLAGS = /^(\^?)\(\?([imsu]+)\)/
const CLASS_ESCAPE = /^\\[dDsSwWpP]/
/** An escape, with the name of a Unicode property if it has one, or a single character. */
const TOKEN = /\\[pP]\{[^}]*\}|\\.|./gsu

const ANCHORS: Record<string, string> = { '\\A': '(?<![^])', '\\Z': '(?![^])', '\\z': '(?![^])' }

function isMisread(pattern: string): boolean {
  const escapes = pattern.match(/\\./gs) ?? []
  return FOREIGN_SYNTAX.test(pattern) || escapes.some((escape) => FOREIGN_ESCAPE.test(escape))
}

/** The same pattern as JavaScript spells it under the `u` flag, as far as that is certain. */
function respell(pattern: string): string {
  const tokens = pattern.match(TOKEN) ?? []
  let inClass = false
  const respelt = tokens.map((token, index) => {
    if (token === '[' || token === ']') inClass = token === '['
    // Elsewhere any sign may be escaped, as in `\_` and `\@`.
    if (/^\\[^A-Za-z0-9]$/u.test(token)) return `\\u{${token.codePointAt(1)!.toString(16)}}`
    if (!inClass) return ANCHORS[token] ?? token
    // In `[\w-.]`, the hyphen cannot make a range, and stands for itself.
    const neighbours = [tokens[index - 1], tokens[index + 1]]
    const isPlainHyphen =
      token === '-' && neighbours.some((other) => CLASS_ESCAPE.test(other ?? ''))
    return isPlainHyphen ? '\\-' : token
  })
  return respelt
    .join('')
    .replaceAll('(?P<', '(?<')
    .replace(/\(\?P=(\w+)\)/g, '\\k<$1>')
}

function tryRegExp(pattern: string, flags?: string): RegExp | undefined {
  try {
    return new RegExp(pattern, flags)
  } catch {
    return undefined
  }
}

/** Throws `SyntaxError` for a pattern whose meaning is not certain. */
export function toRegExp(pattern: string): RegExp {
  // Many real patterns, such as `\_`, are valid only without the `u` flag.
  const asWritten = tryRegExp(pattern, 'u') ?? (isMisread(pattern) ? undefined : tryRegExp(pattern))
  if (asWritten) return asWritten
  if (FOREIGN_SYNTAX.test(pattern)) throw new SyntaxError('JavaScript has no such syntax.')
  const flags = LEADING_FLAGS.exec(pattern)?.[2] ?? ''
  const source = respell(pattern.replace(LEADING_FLAGS, '$1'))
  return new RegExp(source, [...new Set(`${flags}u`)].join(''))
}
