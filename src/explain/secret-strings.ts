// Knows a whole string as a secret by how it is made: of random characters, or as a card's number.
// Ids are random too. So the length that counts depends on the name that the string stands under.

/** Common ids are shorter: a nanoid has 21 characters, a ULID 26, and Firebase's ids 28. */
const RANDOM_LENGTH = 32
/** What is enough where a name hints at a secret. */
const HINTED_RANDOM_LENGTH = 20
/** Anything longer is rather a file in base64. */
const MAX_RANDOM_LENGTH = 512

/** Words make up about a quarter of a random string, by chance, and nearly all of a name. */
const MAX_SHARE_OF_WORDS = 0.65
const WORDS = /[A-Z][a-z]{2,}|[a-z]{4,}/g
const HEX = /^[\da-f]*$/i

/** How many characters of one part of a slug or a path belong to a word, a number or a hash. */
function readableLength(part: string): number {
  if (HEX.test(part)) return part.length
  const isOneCase = /^(?:[A-Z]?[a-z\d]*|[A-Z\d]*)$/.test(part)
  if (!isOneCase) return (part.match(WORDS) ?? []).join('').length
  return part.length >= HINTED_RANDOM_LENGTH && /\d\D+\d/.test(part) ? 0 : part.length
}

/** Whether the text is made of random characters, and is no UUID, slug, name or hash. */
export function isRandom(text: string, minLength = RANDOM_LENGTH): boolean {
  if (text.length < minLength || text.length > MAX_RANDOM_LENGTH) return false
  if (!/^(?!\/)[\w+/-]+={0,2}$/.test(text) || !/\d/.test(text)) return false
  if (/^sha\d+-/.test(text)) return false
  const parts = text.split(/[-_+/=]/)
  const readable = parts.reduce((sum, part) => sum + readableLength(part), 0)
  return readable < parts.join('').length * MAX_SHARE_OF_WORDS
}

/** The same where a name hints at a secret. There, what looks like a hash is taken for a key. */
export function isHintedSecret(text: string): boolean {
  return isRandom(text, HINTED_RANDOM_LENGTH) || (text.length >= RANDOM_LENGTH && HEX.test(text))
}

/** Whether the text has the length and the check digit of a payment card's number. */
export function isCardNumber(text: string): boolean {
  if (!/^[2-6](?:[ -]?\d){13,18}$/.test(text)) return false
  const digits = Array.from(text.replace(/\D/g, ''), Number).reverse()
  const weighted = digits.map((digit, index) => (index % 2 ? digit * 2 : digit))
  return weighted.reduce((sum, each) => sum + (each > 9 ? each - 9 : each), 0) % 10 === 0
}
