/** A type that cannot be used: an unknown name, a malformed expression or a broken schema. */
export class SchemaError extends Error {
  override name = 'SchemaError'
}

/** The page's Content Security Policy forbids compiling. It is reported once, not for each type. */
export class EvalForbiddenError extends SchemaError {}

/** The message of anything that was thrown. It never throws itself. */
export function messageOf(thrown: unknown): string {
  try {
    return String((thrown as Error | null | undefined)?.message ?? thrown)
  } catch {
    return 'an error that cannot be shown'
  }
}
