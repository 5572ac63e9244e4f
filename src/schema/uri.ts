/** Relative URIs are resolved against this, so that `URL` can do the work. Nothing is fetched. */
export const ROOT_URI = 'file:///'

/** Resolves a reference, and splits off its fragment, decoded. */
export function resolveUri(reference: string, base: string): [uri: string, fragment: string] {
  const hash = reference.indexOf('#')
  const path = hash < 0 ? reference : reference.slice(0, hash)
  const fragment = hash < 0 ? '' : decode(reference.slice(hash + 1))
  if (!path) return [base, fragment]
  try {
    // An expression must escape these characters, and `URL` leaves them either way.
    return [new URL(path, base).href.replace(/%(2[16789c]|5[bd]|7c)/gi, decode), fragment]
  } catch {
    // A URN is no base for a relative path.
    return [base === ROOT_URI ? path : resolveUri(path, ROOT_URI)[0], fragment]
  }
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** The URI as the user wrote it, and may write it in an expression. */
export function showUri(uri: string): string {
  return uri.startsWith(ROOT_URI) ? uri.slice(ROOT_URI.length) : uri
}

export function escapePointer(key: string | number): string {
  return String(key).replaceAll('~', '~0').replaceAll('/', '~1')
}

export function parsePointer(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((segment) => segment.replaceAll('~1', '/').replaceAll('~0', '~'))
}
