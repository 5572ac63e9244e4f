// HTTP clients wrap a body in an object of their own, which also tells whether the request failed.
import type { InferredReply } from '../../inferred/messages.js'
import { isObjectLike } from '../../schema/kinds.js'
import { isRef } from '../../schema/reactive.js'

/** There is nothing that the type speaks of. */
export const NO_BODY: unique symbol = /* @__PURE__ */ Symbol()

const NO_CONTENT = 204

/** Whether this is a response whose body is an error's, or empty. The type is that of a success. */
export function hasFailed(response: unknown): boolean {
  try {
    const status = isObjectLike(response) ? response.status : undefined
    return typeof status === 'number' && (status >= 300 || status === NO_CONTENT)
  } catch {
    return false
  }
}

/** The part of a resolved value that its type is checked on. */
export function bodyOf(value: unknown, { bodyKey, hasFallback }: InferredReply): unknown {
  if (hasFallback && !value) return NO_BODY
  if (!bodyKey) return value
  try {
    // An interceptor may have taken the envelope off, whatever the client's types say.
    if (!isObjectLike(value) || !(bodyKey in value)) return NO_BODY
    if (hasFailed(value) || hasFailed(value.response)) return NO_BODY
    if (value.error && !isRef(value.error)) return NO_BODY
    const body = value[bodyKey]
    if (!isRef(body)) return body
    // The `data` of `useFetch` is a ref, and empty until a request has succeeded.
    return (body as { value: unknown }).value ?? NO_BODY
  } catch {
    return NO_BODY
  }
}
