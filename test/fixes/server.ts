import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createProject } from '../support/project.js'
import { serveApp } from '../support/vite.js'

/** `lie('Book.shelf', 'null')`. A field is in types.ts unless it names a file. */
export function lie(name, got, { line = 1, ...more } = {}) {
  const field = name.includes('#') ? name : `types.ts#${name}`
  return { field, declaredAt: { file: field.split('#')[0], line, column: 1 }, got, ...more }
}

export const unlisted = (name, literal) => lie(name, typeof literal, { literal })

/** A dev server for the files, and the requests that a page of it would make. */
export async function serveFixes(files, { root = createProject(files), config } = {}) {
  const alias = { '@': join(root, 'src') }
  const { url, server } = await serveApp(
    root,
    {},
    {
      resolve: { alias },
      optimizeDeps: { noDiscovery: true },
      server: { watch: null },
      ...config,
    },
  )
  async function post(body, origin = new URL(url).origin) {
    const options = { method: 'POST', headers: { origin }, body: JSON.stringify(body) }
    const response = await fetch(`${url}__storeguard/fixes`, options)
    if (!response.ok) throw new Error(await response.text())
    return response.json()
  }
  const preview = (...targets) => post({ action: 'preview', targets })
  const apply = ({ id }) => post({ action: 'apply', id })
  return {
    root,
    server,
    post,
    preview,
    apply,
    undo: ({ id }) => post({ action: 'undo', id }),
    read: (file = 'types.ts') => readFileSync(join(root, file), 'utf8'),
    async fix(...targets) {
      const shown = await preview(...targets)
      if (shown.id) await apply(shown)
      return shown
    },
  }
}

/** A file's diff as text. */
export function showDiff({ hunks }) {
  const signs = { same: ' ', removed: '-', added: '+' }
  return hunks
    .map((hunk) => hunk.map(({ kind, text }) => signs[kind] + text).join('\n'))
    .join('\n@@\n')
}
