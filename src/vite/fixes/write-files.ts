// Writes people's source: all files or none, and never over a change that the preview has not seen.
import { closeSync, existsSync, ftruncateSync, openSync, readFileSync, writeSync } from 'node:fs'
import { realPath } from '../../infer/files.js'
import { messageOf } from '../../schema/schema-error.js'
import { isReadOnly } from './sources.js'

export interface Rewrite {
  /** With all links followed. */
  path: string
  /** As it is shown. */
  file: string
  before: string
  after: string
}

interface OpenFile extends Rewrite {
  descriptor: number
}

/**
 * In place, so that the file keeps its owner, its permissions and its hard links. It is never emptied
 * first, so a full disk still has the room to put the old text back.
 */
function overwrite(descriptor: number, text: string): void {
  const bytes = Buffer.from(text)
  for (let done = 0; done < bytes.length;)
    done += writeSync(descriptor, bytes, done, bytes.length - done, done)
  ftruncateSync(descriptor, bytes.length)
}

function isStillAt(path: string): boolean {
  return existsSync(path) && realPath(path) === path
}

function writeOrRestore(files: OpenFile[]): void {
  for (const [index, { descriptor, file, after }] of files.entries()) {
    try {
      overwrite(descriptor, after)
    } catch (cause) {
      const unrestored = files.slice(0, index + 1).filter((each) => {
        try {
          overwrite(each.descriptor, each.before)
          return false
        } catch {
          return true
        }
      })
      const outcome = unrestored.length
        ? `Check ${unrestored.map((each) => each.file).join(' and ')}, which could not be put back.`
        : 'All files are as they were.'
      throw new Error(`${file} could not be written (${messageOf(cause)}). ${outcome}`, { cause })
    }
  }
}

/** It is synchronous, so no other request comes between the checks and the writes. `since` is for messages. */
export function writeFiles(rewrites: Rewrite[], since: string): void {
  const files: OpenFile[] = []
  try {
    for (const rewrite of rewrites) {
      const { path, file, before } = rewrite
      const refusal = (reason: string): Error =>
        new Error(`${file} ${reason}. Nothing was written.`)
      if (!isStillAt(path)) throw refusal(`has been moved or deleted since ${since}`)
      if (isReadOnly(path)) throw refusal('is read-only')
      const descriptor = openSync(path, 'r+')
      files.push({ ...rewrite, descriptor })
      if (!readFileSync(descriptor).equals(Buffer.from(before)))
        throw refusal(`has changed since ${since}`)
    }
    writeOrRestore(files)
  } finally {
    for (const { descriptor } of files) closeSync(descriptor)
  }
}
