import { isUtf8 } from 'node:buffer'
import { readFileSync, statSync } from 'node:fs'
import { FileError, positionAt } from './file-error.js'

export const MAX_BYTES = 64 * 1024 * 1024

/** Without a byte-order mark, the zero byte of the first character tells: it is ASCII. */
function encodingOf([first, second, third, fourth]: Buffer): string {
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0)
  if (isLittle) return third === 0 && fourth === 0 ? 'utf-32' : 'utf-16le'
  if (first === 0 && second === 0) return 'utf-32'
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8'
}

/** The text of a file, without a byte-order mark and with `\n` for each line's end. */
export function readText(path: string): string {
  if (statSync(path).size > MAX_BYTES) {
    throw new FileError(
      'The file is over the limit of 64 MB. Split it, or leave it out of "schemas".',
    )
  }
  const bytes = readFileSync(path)
  const encoding = encodingOf(bytes)
  if (encoding === 'utf-32')
    throw new FileError('The file is UTF-32, or no text. Save it as UTF-8.')
  const text = new TextDecoder(encoding)
    .decode(bytes)
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
  if (encoding === 'utf-8' && !isUtf8(bytes)) {
    // Guessing a code page would change enums and patterns in silence.
    const position = positionAt(text, text.indexOf('\uFFFD'))
    throw new FileError('This character is not UTF-8. Save the file as UTF-8.', position)
  }
  return text
}
