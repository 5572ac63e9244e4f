import { execFile } from 'node:child_process'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import manifest from '../../package.json' with { type: 'json' }
import { createFolder, REPOSITORY } from './project.js'

/** As in a user's terminal: without what npm and Vitest have set for this run. */
export const userEnvironment = Object.fromEntries(
  Object.entries({ ...process.env, NO_COLOR: '1' }).filter(
    ([name]) =>
      !/^(NODE_ENV|NODE_PATH|VITEST.*|TEST|MODE|DEV|PROD|SSR|BASE_URL|npm_(package|lifecycle).*|npm_config_local_prefix)$/.test(
        name,
      ),
  ),
)

/** Gives what the command printed, or rejects with it. */
export async function run(cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env: userEnvironment })
  return stdout
}

export const install = {
  npm: (root, ...packages) =>
    run(root, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages),
  pnpm: (root, ...packages) =>
    run(
      root,
      process.execPath,
      join(REPOSITORY, 'node_modules/pnpm/bin/pnpm.cjs'),
      'add',
      '--prefer-offline',
      ...packages,
    ),
}

/** Packs a copy without `prepare`, which would build again under the other tests' feet. */
export async function pack() {
  const folder = createFolder({ 'package.json': { ...manifest, scripts: {} } })
  for (const name of manifest.files)
    cpSync(join(REPOSITORY, name), join(folder, name), { recursive: true })
  return join(folder, (await run(folder, 'npm', 'pack', '--silent')).trim())
}
