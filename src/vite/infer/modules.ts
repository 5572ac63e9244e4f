// The generated modules that start an app's taps, and give it its types.
import type { AppOptions } from '../../inferred/app-types.js'
import type { TypesUpdate } from '../../inferred/messages.js'
import type { Strictness } from '../options.js'
import { TYPES_ID } from '../scripts.js'

export const TAPS_ID = 'virtual:storeguard/taps'

interface TapsOptions extends AppOptions {
  /** Which taps of replies the app has. */
  replies?: 'strict' | 'all'
  requests: Strictness
  props: Strictness
  /** For a page, where under the dev server's origin it can wait for its types. */
  waitPath?: string
}

export function tapsModule({
  replies,
  requests,
  props,
  waitPath,
  ...options
}: TapsOptions): string {
  const replyTaps = { all: 'allTaps()', strict: 'strictTaps', none: '{}' }[replies ?? 'none']
  const requestTaps = requests ? `requestTaps({ advisory: ${requests === 'warn'} })` : '{}'
  const propTaps = props ? `propTaps({ advisory: ${props === 'warn'} })` : '{}'
  return `import { _t } from 'storeguard'
import { followDevServer, startTaps } from 'storeguard/inferred'
${replies ? "import { allTaps, strictTaps } from 'storeguard/replies'" : ''}
${requests ? "import { requestTaps } from 'storeguard/replies'" : ''}
${props ? "import { propTaps } from 'storeguard/props'" : ''}
export const types = startTaps(_t, ${JSON.stringify(options)}, { ...${replyTaps}, ...${requestTaps}, ...${propTaps} })
${waitPath === undefined ? '' : followCode(waitPath)}`
}

function followCode(waitPath: string): string {
  return `followDevServer(types, {
  hot: import.meta.hot,
  waitUrl: new URL(import.meta.url).origin + ${JSON.stringify(waitPath)},
  importTypes: () => import('${TYPES_ID}'),
})`
}

export function typesModule(update: TypesUpdate, { imports }: { imports: string[] }): string {
  return `${imports.map((id) => `import '${id}'`).join('\n')}
import { types } from '${TAPS_ID}'
const update = ${JSON.stringify(update)}
export const giveTypes = () => types.receive(update)
giveTypes()`
}

/**
 * For a module of a server's build. Nitro bundles that once more, and drops each chunk of which no
 * export is used. The call itself changes nothing, since the types have been given by then.
 */
export const KEEP_TYPES = `
;import { giveTypes as __storeguard_giveTypes } from '${TYPES_ID}';__storeguard_giveTypes();`
