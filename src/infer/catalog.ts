// All that has been inferred so far. It is kept on disk too, so that the next start reads only the
// files that have changed.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { deserialize, serialize } from 'node:v8'
import type { DiskState } from './compiler/file-system.js'
import type { ImportGraph } from './compiler/import-graph.js'
import type { FileReading } from './file-reading.js'
import { stampOf } from './files.js'
import type { InferrerOptions } from './process/messages.js'
import type { SchemaFile } from './types/definitions.js'

export interface Catalog {
  /** By the path of a file. */
  readings: Map<string, FileReading>
  schemas: Map<string, SchemaFile>
  /** By the path of a file that has a reading, its tsconfig's options and global declarations. */
  surroundings: Map<string, string>
  links: ImportGraph['links']
  disk: DiskState
}

/** Other options, or another version of Storeguard, may infer other types. */
function makerOf(options: InferrerOptions): string {
  return JSON.stringify([options, stampOf(fileURLToPath(import.meta.url))])
}

export function saveCatalog(options: InferrerOptions, catalog: Catalog): void {
  const { cacheFile } = options
  if (!cacheFile) return
  const draft = `${cacheFile}.${process.pid}`
  try {
    mkdirSync(dirname(draft), { recursive: true })
    writeFileSync(draft, serialize({ maker: makerOf(options), catalog }))
    renameSync(draft, cacheFile)
  } catch {
    // Without it, the next start is only slower.
  }
}

/** Nothing if a package has changed since. Whether the app's own files have is for the caller to see. */
export function loadCatalog(options: InferrerOptions): Catalog | undefined {
  try {
    const saved: { maker: string; catalog: Catalog } = deserialize(
      readFileSync(options.cacheFile ?? ''),
    )
    if (saved.maker !== makerOf(options)) return undefined
    const stamps = [...saved.catalog.disk.stamps]
    return stamps.every(([file, stamp]) => stampOf(file) === stamp) ? saved.catalog : undefined
  } catch {
    return undefined
  }
}
