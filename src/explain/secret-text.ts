// Knows a secret by its shape, whatever key it stands under.
//
// Every pattern here takes linear time: where it reads a run of any length, it then either matches
// or cannot start again inside that run. Further conditions are in `confirm`, for that reason.
import { isSecretKey, type Masking } from './secret-keys.js'
import { isCardNumber, isHintedSecret, isRandom } from './secret-strings.js'
import { clip } from './words.js'

/** What stands in place of a secret. */
export const MASK = '‹masked›'

/** The most that is ever shown of one string. */
export const MAX_SHOWN_LENGTH = 8000
/** A secret that starts in the part that is shown may be recognisable only by what follows. */
const MAX_SEARCHED_LENGTH = MAX_SHOWN_LENGTH + 2000

/** Most strings are like this: too short for a key, and without the punctuation of the other shapes. */
const PLAIN_TEXT = /^(?!\d{4}-\d{4})[\p{L}\d.-]{0,19}$/u

type Span = [start: number, end: number]

interface Shape {
  /** The secret is the first group, which must end the match. */
  pattern: RegExp
  confirm?: (secret: string) => boolean
}

const hasDigit = (text: string): boolean => /\d/.test(text)

/** Tells HTTP's Basic credentials from the "Basic plan". */
function decodesToLogin(base64: string): boolean {
  try {
    return /^[^\p{Cc}:]*:\P{Cc}*$/u.test(atob(base64))
  } catch {
    return false
  }
}

const SHAPES: Shape[] = [
  // A JSON Web Token starts with `{"` in base64.
  {
    pattern: /(eyJ[\w-]{12,}[\w.-]*)/g,
    confirm: (token) => token.split('.').length > 2 && hasDigit(token),
  },
  { pattern: /\bbearer(?: {1,8}|%20|\+)([^\s"',&]+)/gi },
  { pattern: /\bbasic ([\w+/]{4,}={0,2})/gi, confirm: decodesToLogin },
  { pattern: /(-----BEGIN [A-Z ]{0,30}PRIVATE KEY[^]*)/g },
  // The user and the password in a URL.
  { pattern: /:\/\/([^\s/?#]+)(?=@)/g },
  // Names that mark a secret only in a URL's query, as in a signed link or an OAuth redirect.
  { pattern: /[?&#](?:key|code|sig|auth|session|(?:x-\w{1,10}-)?signature)=([^\s&#"']+)/gi },
  // A segment of a URL's path. One with an extension is a file's name.
  { pattern: /\/([\w-]{32,512})(?![\w.-])/g, confirm: isRandom },
  {
    pattern:
      /\b(?:reset|password|verify|confirm|activate|invite|unsubscribe|token|key)\/([\w-]{20,512})(?![\w.-])/gi,
    confirm: isHintedSecret,
  },
  // A card's number as it is printed. Without the gaps, it could be any id.
  {
    pattern: /(?<![\w-])(\d{4}[ -]\d{4,6}[ -]\d{4,5}(?:[ -]\d{4})?)(?![\w-])/g,
    confirm: isCardNumber,
  },
  // Keys whose issuers give them a prefix, so that scanners can find them.
  { pattern: /\b((?:[sr]k_(?:live|test)|whsec|gh[opsur]|github_pat)_\w{10,})/g },
  { pattern: /\b((?:sk-|glpat-|xox[a-z]-|npm_|hf_|ya29\.)[\w.-]{20,})/g, confirm: hasDigit },
  { pattern: /\b(A[KS]IA[A-Z\d]{16}|AIza[\w-]{35})/g },
]

function findShapes(text: string): Span[] {
  const spans: Span[] = []
  for (const { pattern, confirm } of SHAPES) {
    for (const { 0: whole, 1: secret = '', index } of text.matchAll(pattern)) {
      const end = index + whole.length
      if (!confirm || confirm(secret)) spans.push([end - secret.length, end])
    }
  }
  return spans
}

/** Finds the values in `?token=…`, `password="…"` and the header line `Cookie: …`. */
function findNamedValues(text: string, masking: Masking): Span[] {
  const spans: Span[] = []
  const name = /([\w.[\]-]+)( ?= ?|%3D|: )?/gi
  const afterEquals = /"[^"]*"?|'[^']*'?|[^\s&]*/y
  const afterColon = /.*/y
  for (let match = name.exec(text); match; match = name.exec(text)) {
    const [, key = '', separator] = match
    if (!separator || !isSecretKey(key, masking)) continue
    const start = name.lastIndex
    const value = separator === ': ' ? afterColon : afterEquals
    value.lastIndex = start
    value.test(text)
    name.lastIndex = value.lastIndex
    if (value.lastIndex > start) spans.push([start, value.lastIndex])
  }
  return spans
}

/**
 * Whether the text holds JSON that was never parsed, with a secret name in it: as a key, or as a
 * string, as in `["Authorization", "…"]`. Its quotes may be escaped or percent-encoded.
 */
function holdsSecretJson(text: string, masking: Masking): boolean {
  const json = text.replace(/%22/g, '"')
  if (!/[{[]|%7B|" ?:/i.test(json)) return false
  const names = json.matchAll(/"([\w.-]{1,60})(?=\\{0,7}")/g)
  return Array.from(names).some(([, name = '']) => isSecretKey(name, masking))
}

/** The text with each secret in it masked. A text without any comes back as it is, however long. */
export function maskText(text: string, masking: Masking): string {
  if (!masking.redact || PLAIN_TEXT.test(text)) return text
  const searched = text.slice(0, MAX_SEARCHED_LENGTH)
  if (holdsSecretJson(searched, masking)) return MASK
  const spans = [...findShapes(searched), ...findNamedValues(searched, masking)]
  if (!spans.length) return text

  // It is cut first, or masking would move text that was not searched into view.
  const shown = clip(text, MAX_SHOWN_LENGTH)
  let masked = ''
  let position = 0
  for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
    if (start >= shown.length) break
    if (start > position || !masked) masked += shown.slice(position, start) + MASK
    position = Math.max(position, end)
  }
  return masked + shown.slice(position)
}
