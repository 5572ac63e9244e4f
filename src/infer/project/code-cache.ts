import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { Script } from 'node:vm'

const HASH_BYTES = 32

/** Loads a large CommonJS file with the bytecode that V8 made for it in an earlier run. */
export class CodeCache {
  private unsaved?: { file: string; script: Script }

  constructor(private readonly path: string) {}

  require(file: string): unknown {
    const require = createRequire(file)
    if (require.cache[file]) return require(file)
    const cachedData = this.read(file)
    const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(file)}\n})`
    const script = new Script(source, { filename: file, cachedData })
    const module = { id: file, filename: file, loaded: true, children: [], exports: {} }
    script.runInThisContext()(module.exports, require, module, file, dirname(file))
    // Other plugins then get the same copy.
    require.cache[file] = module as unknown as NodeJS.Module
    if (!cachedData || script.cachedDataRejected) this.unsaved = { file, script }
    return module.exports
  }

  /** Call it after the code has run, since V8 compiles a function when it is first called. */
  save(): void {
    if (!this.unsaved) return
    const { file, script } = this.unsaved
    this.unsaved = undefined
    try {
      const data = script.createCachedData()
      const draft = `${this.path}.${process.pid}`
      mkdirSync(dirname(draft), { recursive: true })
      writeFileSync(draft, Buffer.concat([sealOf(file, data), data]))
      renameSync(draft, this.path)
    } catch {
      // Without the cache, the next start is only slower.
    }
  }

  private read(file: string): Buffer | undefined {
    try {
      const stored = readFileSync(this.path)
      const data = stored.subarray(HASH_BYTES)
      return sealOf(file, data).equals(stored.subarray(0, HASH_BYTES)) ? data : undefined
    } catch {
      return undefined
    }
  }
}

/** V8 checks only its own version and the length of the source, and may crash on damaged bytecode. */
function sealOf(file: string, data: Buffer): Buffer {
  const { size, ctimeMs } = statSync(file)
  const origin = [file, size, ctimeMs, process.version, process.arch].join()
  return createHash('sha256').update(origin).update(data).digest()
}
