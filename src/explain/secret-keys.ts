// Knows a secret by the name that it stands under: a key, a parameter, a header.

/** What the user has said about masking. */
export interface Masking {
  /** Further keys to mask, or `false` to mask nothing. */
  redact: readonly (string | RegExp)[] | false
  /** Keys whose name is no reason to mask them. */
  unmask: readonly (string | RegExp)[]
}

/** Patterns over a name's words, which are in lower case and joined by spaces. */
const SECRET_TERMS = [
  // These count inside a word too, since `userpassword` has no boundary to go by.
  /pass ?(?:w(?:or)?d|phrase|code)|pwd|token|secret|credential|authori[sz]ation|cookie|jwt|cv[vc]/,
  /(?:api|private|access|signing|encryption|master|session|auth|ssh) ?key/,
  /(?:auth|security|verification|recovery|backup|mfa|2fa|pin) ?code/,
  /session ?id|card ?number|(?:seed|recovery) ?phrase|mnemonic|[cx]srf/,
  /(?:social ?security|passport) ?number/,
  // These are too short for that: `footprint` has `otp` in it.
  /\bt?otp|\b(?:pw|sid|ssn|bearer|(?:cc|card) ?(?:no|num)|cc ?number)\b|\b(?:pin|pass)$/,
].map(({ source }) => source)

const HAS_SECRET_TERM = new RegExp(SECRET_TERMS.join('|'))
const ENDS_IN_SECRET_TERM = new RegExp(`(?:${SECRET_TERMS.join('|')})s?$`)

/** Ordinary words that happen to have a secret term in them. */
const LOOKALIKES = /\b(?:secretar(?:y|ies|ial|iat)|tokeni[sz](?:ers?|ation)|passwordless)\b/g

/** A name that starts with one of these is a flag or an amount: `showPassword`, `maxTokens`. */
const HARMLESS_PREFIX = /^(?:show|hide|is|has|needs|requires|allow|accept|min|max|num|total) /

/** After a secret term, these name a fact about the secret: `tokenCount`, `tokenExpiresAt`. */
const HARMLESS_SUFFIXES = new Set(
  [
    'count length min max limit usage used strength type name label placeholder policy rules',
    'consent banner status enabled required visible valid error errors',
    'expires expired expiry expiration ttl created updated changed at in date',
  ].flatMap((line) => line.split(' ')),
)

/** As a name's last word, these say that a value identifies or describes something. */
const PUBLIC_WORD =
  /^(?:u?u?id|guid|slug|hash|sha|digest|checksum|etag|cursor|kind|role|scope|message|email|username)s?$/

/** `X_API_KEY` and `xApiKey` both give x, api and key. */
function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').toLowerCase()
  return (
    spaced
      .replace(/_/g, ' ')
      .replace(LOOKALIKES, 'word')
      .match(/\p{L}+|2fa/gu) ?? []
  )
}

/** Makes `api_key`, `API-Key` and `apiKey` the same. */
function normalize(name: string): string {
  return name.toLowerCase().replace(/[-_ .]/g, '')
}

/** What the user's options say about a name, if anything. */
function userVerdict(name: string, { redact, unmask }: Masking): boolean | undefined {
  if (!redact || !name) return false
  const isUnmasked = unmask.some((key) =>
    typeof key === 'string' ? normalize(name) === normalize(key) : name.search(key) >= 0,
  )
  if (isUnmasked) return false
  const isRedacted = redact.some((key) =>
    typeof key === 'string' ? normalize(name).includes(normalize(key)) : name.search(key) >= 0,
  )
  return isRedacted ? true : undefined
}

function isAboutSecret(words: string[]): boolean {
  if (HARMLESS_PREFIX.test(words.join(' '))) return true
  const end = words.findLastIndex((word) => !HARMLESS_SUFFIXES.has(word)) + 1
  return end < words.length && ENDS_IN_SECRET_TERM.test(words.slice(0, end).join(' '))
}

/** Whether the value under this name is a secret. In doubt it is, as under `tokenData`. */
export function isSecretKey(name: string, masking: Masking): boolean {
  const verdict = userVerdict(name, masking)
  if (verdict !== undefined) return verdict
  const words = wordsOf(name)
  return HAS_SECRET_TERM.test(words.join(' ')) && !isAboutSecret(words)
}

/** Whether two names are secret only together, as `card` and `number` are in `cards[0].number`. */
export function isSecretMember(owner: string, name: string, masking: Masking): boolean {
  if (userVerdict(name, masking) === false || userVerdict(owner, masking) === false) return false
  const kind = wordsOf(owner).at(-1)?.replace(/s$/, '')
  return (
    /^(?:number|no|num|key|code|phrase)$/i.test(name) && isSecretKey(`${kind} ${name}`, masking)
  )
}

/**
 * What a name that is not secret still says about a string under it: that it is `public`, as an id is,
 * that it may be a `key` or a `card`'s number, or that it is a `repeat` of a password beside it.
 */
export type Hint = 'public' | 'key' | 'card' | 'repeat' | undefined

export function hintOf(name: string, masking: Masking): Hint {
  if (name && userVerdict(name, masking) === false) return 'public'
  const last = wordsOf(name).at(-1) ?? ''
  if (PUBLIC_WORD.test(last) || HARMLESS_SUFFIXES.has(last)) return 'public'
  if (/^(?:key|code|auth|session|signature)s?$/.test(last)) return 'key'
  if (/^(?:card|number|pan)s?$/.test(last)) return 'card'
  return /^(?:confirm|confirmation|repeat|retype|again)$/.test(last) ? 'repeat' : undefined
}

/** Whether a request is named for a secret, as `POST /oauth/token` is, and `GET /tokens/7/logo` is not. */
export function isSecretRequest(label: string, masking: Masking): boolean {
  return isSecretKey(label.slice(label.lastIndexOf('/') + 1), masking)
}

/** Whether a function of this name may be handed a secret, as even `isTokenValid` is. */
export function takesSecret(name: string, masking: Masking): boolean {
  return userVerdict(name, masking) ?? HAS_SECRET_TERM.test(wordsOf(name).join(' '))
}
