const VERSION = 1

export type Area = 'localStorage' | 'sessionStorage'

/** What was stored, unchecked. Empty without a window or storage, and for another version. */
export function readStored(area: Area, name: string): Record<string, unknown> {
  try {
    const stored = JSON.parse(window[area].getItem(`storeguard:${name}`) ?? '{}')
    return stored.version === VERSION ? stored : {}
  } catch {
    return {}
  }
}

/** Without `fields`, removes the item. False if the storage is missing, blocked or full. */
export function writeStored(area: Area, name: string, fields?: object): boolean {
  try {
    const key = `storeguard:${name}`
    if (fields) window[area].setItem(key, JSON.stringify({ ...fields, version: VERSION }))
    else window[area].removeItem(key)
    return true
  } catch {
    return false
  }
}
