import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { messageOf } from '../../schema/schema-error.js'
import type { LinkedTypes } from '../schemas/linked-types.js'
import type { PluginState } from '../state.js'
import { declarationsFor, HEADER } from './declarations.js'

/** Writes the `dts` file. An unchanged one is left alone, so that no editor or watcher wakes. */
export function writeDeclarations(state: PluginState, types: LinkedTypes): void {
  const { dts } = state.settings
  const { root } = state
  if (!dts) return
  const folder = existsSync(resolve(root, 'src')) ? 'src' : '.'
  const path = resolve(root, dts === true ? `${folder}/storeguard.d.ts` : dts)
  try {
    const text = declarationsFor(types)
    // Git may have checked it out with CRLF.
    const old = existsSync(path) ? readFileSync(path, 'utf8').replaceAll('\r\n', '\n') : ''
    if (old === text) return
    if (old.trim() && !old.includes(HEADER)) {
      throw new Error('It is not a generated file. Give "dts" another path, or false.')
    }
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text)
  } catch (thrown) {
    state.warn(`The types were not written to ${path}. ${messageOf(thrown)}`)
  }
}
