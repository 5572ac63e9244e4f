import { AnyMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping'
import type { Frame } from '../../../report/violation.js'
import type { DevServer } from '../../protocol.js'
import { pathnameOf, type OriginalPosition } from './row.js'

/** A frame may also name the document, which is not ours to request a second time. */
const SCRIPT = /^https?:\/\/[^?#]*(\.([cm]?[jt]sx?|vue)([?#]|$)|\?html-proxy)/
const ABSOLUTE_PATH = /^([A-Za-z]:)?\//
const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)/g

function decodeDataUrl(url: string): string {
  const comma = url.indexOf(',')
  const data = url.slice(comma + 1)
  if (!url.slice(0, comma).endsWith(';base64')) return decodeURIComponent(data)
  return new TextDecoder().decode(Uint8Array.from(atob(data), (byte) => byte.charCodeAt(0)))
}

/** Maps the frames of one page load, and reads each script once. */
export class SourceMaps {
  private readonly maps = new Map<string, Promise<TraceMap | undefined>>()

  constructor(private readonly download: (url: string) => Promise<string>) {}

  /** Null where the script has no usable map: the frame is then shown as it is. */
  async map({ file, line, column }: Frame): Promise<OriginalPosition | null> {
    if (!SCRIPT.test(file)) return null
    if (!this.maps.has(file)) this.maps.set(file, this.load(file))
    try {
      const map = await this.maps.get(file)
      const found = map && originalPositionFor(map, { line, column: column - 1 })
      return found?.source
        ? { file: found.source, line: found.line, column: found.column + 1 }
        : null
    } catch {
      return null
    }
  }

  private async load(script: string): Promise<TraceMap | undefined> {
    const address = [...(await this.download(script)).matchAll(MAP_COMMENT)].at(-1)?.[1]
    if (!address) return undefined
    if (address.startsWith('data:')) return new AnyMap(decodeDataUrl(address), script)
    const { href } = new URL(address, script)
    return new AnyMap(await this.download(href), href)
  }
}

/** Turns a source's URL into its path: absolute, or relative to the server's root. */
export function sourceOnDisk(source: OriginalPosition, { base }: DevServer): OriginalPosition {
  // The frame of a template's tag has a path already.
  if (ABSOLUTE_PATH.test(source.file)) return source
  const pathname = pathnameOf(source.file)
  const basePath = pathnameOf(base)
  const served = pathname.slice(pathname.startsWith(basePath) ? basePath.length : 1)
  return { ...source, file: served.replace(/^@fs(\/(?=[A-Za-z]:)|(?=\/))/, '') }
}

/** A declaration's path starts at the project's root, which in Nuxt is above the server's. */
export function declarationOnDisk(
  declaredAt: OriginalPosition,
  { projectRoot }: DevServer,
): OriginalPosition {
  const isComplete = !projectRoot || ABSOLUTE_PATH.test(declaredAt.file)
  return isComplete ? declaredAt : { ...declaredAt, file: `${projectRoot}/${declaredAt.file}` }
}

/** Without the root the path stays relative, which is right when Vite was started in its root. */
export function editorUrl(
  { file, line, column }: OriginalPosition,
  { base, root }: DevServer,
): string {
  const path = root && !ABSOLUTE_PATH.test(file) ? `${root}/${file}` : file
  return `${base}__open-in-editor?file=${encodeURIComponent(`${path}:${line}:${column}`)}`
}
