/** A type that cannot be used: an unknown name, a malformed expression or a broken schema. */
export class SchemaError extends Error {
  override name = 'SchemaError'
}

/** Not the fault of any one type, so it is told once for all of them. */
export class EvalForbiddenError extends SchemaError {}

export function messageOf(thrown: unknown): string {
  try {
    return String((thrown as Error | null | undefined)?.message ?? thrown)
  } catch {
    return 'an error that cannot be shown'
  }
}
