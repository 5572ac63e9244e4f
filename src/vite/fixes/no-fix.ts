/** There is no safe edit for a lie. The message is a sentence for the preview that says why. */
export class NoFix extends Error {}

export const GONE = 'The file no longer declares this field.'

export function anotherKind(got: string): NoFix {
  return new NoFix(
    `${/^[ao]/.test(got) ? 'An' : 'A'} ${got} came that does not fit. The server or a conversion is probably wrong, and not the type.`,
  )
}
