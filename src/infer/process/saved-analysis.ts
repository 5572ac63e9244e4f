// The last analysis is kept on disk, so that the first page after a restart need not wait for the
// compiler. It counts only while every file that the compiler read is as it was.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { stampOf } from '../files.js'
import type { Analysis, InferrerOptions } from './messages.js'

interface Saved {
  options: string
  /** By path, the stamp of each file. */
  stamps: Record<string, string>
  analysis: Analysis
}

export function saveAnalysis(
  options: InferrerOptions,
  analysis: Analysis,
  stamps: ReadonlyMap<string, string>,
): void {
  const { cacheFile } = options
  if (!cacheFile) return
  const saved: Saved = {
    options: JSON.stringify(options),
    stamps: Object.fromEntries(stamps),
    analysis,
  }
  const draft = `${cacheFile}.${process.pid}`
  try {
    mkdirSync(dirname(draft), { recursive: true })
    writeFileSync(draft, JSON.stringify(saved))
    renameSync(draft, cacheFile)
  } catch {
    // Without it, the next start is only slower.
  }
}

export function loadAnalysis(options: InferrerOptions): Analysis | undefined {
  try {
    const saved: Saved = JSON.parse(readFileSync(options.cacheFile ?? '', 'utf8'))
    const isCurrent =
      saved.options === JSON.stringify(options) &&
      Object.entries(saved.stamps).every(([file, stamp]) => stampOf(file) === stamp)
    return isCurrent ? saved.analysis : undefined
  } catch {
    return undefined
  }
}
