import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { normalizePath } from 'vite'
import type { RulesEdit } from '../../devtools/protocol.js'
import { IGNORE_FILE } from '../../devtools/rule-text.js'
import type { IgnoreRule } from '../../report/ignore/rule.js'
import { messageOf } from '../../schema/schema-error.js'
import { FileError, problemIn } from '../schemas/file-error.js'
import { readText } from '../schemas/read-text.js'
import { editText } from './edit-text.js'
import { parseRules } from './format.js'

/** The ignore file at one moment: its rules, or why it has none. A missing file has no rules. */
export type IgnoreFileContents =
  | { text: string; rules: IgnoreRule[]; problem?: undefined }
  /** Starts with the file's name and line. */
  | { problem: string }

export function ignoreFileIn(root: string): string {
  return normalizePath(join(root, IGNORE_FILE))
}

export function readIgnoreFile(root: string): IgnoreFileContents {
  const path = ignoreFileIn(root)
  try {
    const text = existsSync(path) ? readText(path) : ''
    return { text, rules: parseRules(text) }
  } catch (thrown) {
    const position = thrown instanceof FileError ? thrown.position : undefined
    return { problem: problemIn(path, root, messageOf(thrown), position).message }
  }
}

/** The fields that the file's rules name. */
export function ignoredFieldsIn(root: string): string[] {
  const contents = readIgnoreFile(root)
  return contents.problem === undefined ? contents.rules.flatMap(({ field }) => field ?? []) : []
}

/** Gives the text the line ends and the byte-order mark that the file has now. */
function inStyleOf(bytes: Buffer, text: string): string {
  const mark = bytes.toString('utf8', 0, 3) === '\uFEFF' ? '\uFEFF' : ''
  return mark + (bytes.includes('\r') ? text.replaceAll('\n', '\r\n') : text)
}

/**
 * Applies the edit to the file as it is on disk, and returns its new rules. Throws, and writes
 * nothing, if the file is broken.
 */
export function editIgnoreFile(root: string, edit: RulesEdit): IgnoreRule[] {
  const contents = readIgnoreFile(root)
  if (contents.problem !== undefined) throw new Error(`${contents.problem} Mend the file first.`)
  const text = editText(contents.text, edit)
  const rules = parseRules(text)
  if (text === contents.text || !(contents.text || rules.length)) return rules

  const path = ignoreFileIn(root)
  if (existsSync(path)) writeFileSync(path, inStyleOf(readFileSync(path), text))
  // `wx` will not follow a link that leads nowhere, which would create some other file.
  else writeFileSync(path, text, { flag: 'wx' })
  return rules
}
