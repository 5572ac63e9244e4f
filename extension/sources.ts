import type { Frame } from '../src/report/violation.js'

const { inspectedWindow, panels } = chrome.devtools

/** Whether the file that DevTools would open at this address is an original source. */
async function isOriginal(url: string): Promise<boolean> {
  const resources = await new Promise<chrome.devtools.inspectedWindow.Resource[]>((resolve) =>
    inspectedWindow.getResources(resolve),
  )
  const resource = resources.find((each) => each.url === url)
  if (!resource) return false
  const content = await new Promise<string | null>((resolve) => resource.getContent(resolve))
  return !/\/\/# sourceMappingURL=\S+\s*$/.test(content ?? '')
}

/**
 * Under Vite a served file and its original share one address, and DevTools opens whichever it met
 * first. So the position must be the one that fits that file.
 */
export async function openInSources(raw: Frame, original: Frame): Promise<void> {
  const { file, line, column } = (await isOriginal(original.file)) ? original : raw
  panels.openResource(file, line - 1, column - 1, () => {})
}
