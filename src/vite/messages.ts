/** Keeps text from a file or a page from steering the terminal. Line breaks stay. */
export function printable(text: string): string {
  return text.replace(
    /(?!\n)[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

/** An error about the app, where a stack through this plugin would only hide the message. */
export function appError(text: string): Error {
  const error = new Error(`[storeguard] ${printable(text)}`)
  error.stack = String(error)
  return error
}
