import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url))

const folders = []

/** Objects are written as JSON. */
export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name)
    const isRaw = typeof content === 'string' || content instanceof Uint8Array
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, isRaw ? content : JSON.stringify(content, null, 2))
  }
}

export function createFolder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'storeguard-')))
  folders.push(root)
  writeFiles(root, files)
  return root
}

/** An app that has the built package, and its peers, linked in. */
export function createProject(files = {}) {
  const root = createFolder({ 'package.json': { type: 'module' }, ...files })
  mkdirSync(join(root, 'node_modules'), { recursive: true })
  symlinkSync(REPOSITORY, join(root, 'node_modules/storeguard'), 'junction')
  for (const name of ['vue', 'pinia', 'zod', 'typescript', 'vite', 'vitest']) {
    symlinkSync(
      join(REPOSITORY, 'node_modules', name),
      join(root, 'node_modules', name),
      'junction',
    )
  }
  return root
}

export function removeProjects() {
  for (const root of folders.splice(0))
    rmSync(root, { recursive: true, force: true, maxRetries: 5 })
}
