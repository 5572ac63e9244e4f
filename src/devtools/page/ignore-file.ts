import type { IgnoreList } from '../../report/ignore/ignore-list.js'
import type { IgnoreRule } from '../../report/ignore/rule.js'
import type { Download, GuardState, RulesEdit } from '../protocol.js'
import { postJson, progressOf } from './downloads.js'

/** Nothing where a backend serves the page: Vite takes edits only from its own origin. */
function editUrl({ file }: IgnoreList): URL | undefined {
  const isOwnServer = file?.servedFrom.startsWith(`${globalThis.location?.origin}/`)
  return file && isOwnServer ? new URL(file.editPath, file.servedFrom) : undefined
}

export function ignoreFileState(ignored: IgnoreList): GuardState['ignoreFile'] {
  const hasRules = ignored.rules.some(({ source }) => source === 'file')
  return (
    ignored.file && { writable: Boolean(editUrl(ignored)), problem: ignored.file.problem, hasRules }
  )
}

/** Has the dev server edit the file, and puts its new rules in force without waiting for a hot update. */
export function editIgnoreFile(ignored: IgnoreList, edit: RulesEdit): Download {
  const url = editUrl(ignored)
  if (!url) throw new Error('No dev server keeps an ignore file for this guard.')
  const body = JSON.stringify(edit)
  return progressOf(body, async () => {
    ignored.set('file', JSON.parse(await postJson(url, body)) as IgnoreRule[])
    return ''
  })
}
