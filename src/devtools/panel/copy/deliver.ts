const DOWNLOAD_LIFE_MS = 60_000

/** `near` is an element of the panel, whose document may not be the one that runs this code. */
export async function copyText(text: string, near: Element): Promise<void> {
  const page = near.ownerDocument
  let copied = false
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text)
    event.preventDefault()
    event.stopImmediatePropagation()
    copied = true
  }
  // The Clipboard API is closed to DevTools panels and to plain http, so the old way goes first.
  page.addEventListener('copy', fill, true)
  page.execCommand('copy')
  page.removeEventListener('copy', fill, true)
  if (!copied) await page.defaultView!.navigator.clipboard.writeText(text)
}

export function saveFile(name: string, text: string, near: Element): void {
  const link = near.ownerDocument.createElement('a')
  link.href = URL.createObjectURL(new Blob([text], { type: 'application/json' }))
  link.download = name
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_LIFE_MS)
}
