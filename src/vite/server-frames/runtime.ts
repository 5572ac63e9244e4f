// Runs in the app's server while serving, as dist/server-frames.js.
//
// `ssrLoadModule` and some versions of Nuxt run transformed code and leave its stacks unmapped. Nuxt
// does so in another thread than Vite's, whose maps are thus out of reach of a report that cannot wait.
// But every module carries its map inline, and Node's inspector hands those out at once.
//
// Node's modules are asked for and not imported, since the server may be no Node at all.
import type { Debugger } from 'node:inspector'
import type { SourceMapPayload, SourceMapping } from 'node:module'
import type { Frame } from '../../report/frames.js'

/** See plugin.ts. */
interface Probe {
  takeStack(): string
  originalLine: number
}

type Script = Debugger.ScriptParsedEventDataType

/** The scripts that have an inline source map, newest first. This takes some 15 ms. */
function listScripts(): Script[] {
  const scripts: Script[] = []
  const session = new (process.getBuiltinModule('node:inspector').Session)()
  session.connect()
  try {
    session.on('Debugger.scriptParsed', ({ params }) => {
      if (params.sourceMapURL?.startsWith('data:')) scripts.push(params)
    })
    session.post('Debugger.enable')
  } finally {
    session.disconnect()
  }
  return scripts.sort((a, b) => Number(b.scriptId) - Number(a.scriptId))
}

/**
 * A script is named by a URL or by a path, in which Vite escapes white space. On Windows, that path
 * has forward slashes, and its drive's letter may be in either case.
 */
function toPath(name: string): string {
  const { isAbsolute, normalize } = process.getBuiltinModule('node:path')
  const { fileURLToPath } = process.getBuiltinModule('node:url')
  const path = name.startsWith('file:') ? fileURLToPath(name) : name.replaceAll('%20', ' ')
  if (!isAbsolute(path)) return path
  return normalize(path).replace(/^[a-z]:/, (drive) => drive.toUpperCase())
}

function positionIn({ sourceMapURL = '' }: Script, frame: Frame): Frame | undefined {
  const { SourceMap } = process.getBuiltinModule('node:module')
  const { dirname, resolve } = process.getBuiltinModule('node:path')
  const json = Buffer.from(sourceMapURL.slice(sourceMapURL.indexOf(',') + 1), 'base64').toString()
  const map = new SourceMap(JSON.parse(json) as SourceMapPayload)
  const entry: Partial<SourceMapping> = map.findEntry(frame.line - 1, frame.column - 1)
  const { generatedLine, originalSource, originalLine = 0, originalColumn = 0 } = entry
  // For a position that the map lacks, Node gives the nearest one before it.
  if (generatedLine !== frame.line - 1 || !originalSource) return undefined
  const file = resolve(dirname(toPath(frame.file)), originalSource)
  return { ...frame, file, line: originalLine + 1, column: originalColumn + 1 }
}

/** Nothing for a frame in code that a compiler has added, which has no original line. */
function toOriginal(frame: Frame, scripts: Script[]): Frame | undefined {
  // A file has several scripts after a hot update, and one for each block of a component.
  const path = toPath(frame.file)
  const ofFile = scripts.filter(({ url }) => toPath(url) === path)
  if (!ofFile.length) return frame
  for (const script of ofFile) {
    const original = positionIn(script, frame)
    if (original) return original
  }
  return undefined
}

function frameOf(probe: Probe): Frame {
  const [, innermost = ''] = probe.takeStack().split('\n')
  const [, file = '', line, column] = /at (?:[^(]*\()?(.*):(\d+):(\d+)/.exec(innermost) ?? []
  return { file, line: Number(line), column: Number(column) }
}

/** Has the core map the frames of new violations, if the server does not do so by itself. */
export function mapServerFrames(probe: Probe): void {
  let scripts: Script[] | undefined

  function mapFrames(frames: Frame[]): Frame[] {
    const probeFrame = frameOf(probe)
    const isMapped = probeFrame.line === probe.originalLine
    if (isMapped) return frames.map((frame) => ({ ...frame, file: toPath(frame.file) }))
    if (!scripts) {
      scripts = listScripts()
      // Modules load asynchronously, so the list holds until then.
      queueMicrotask(() => (scripts = undefined))
    }
    const current = scripts
    // Where the maps do not fit the code that runs, the engine's lines are the lesser evil.
    if (toOriginal(probeFrame, current)?.line !== probe.originalLine) return frames
    return frames.flatMap((frame) => toOriginal(frame, current) ?? [])
  }

  // src/report/frames.ts reads this.
  Reflect.set(globalThis, Symbol.for('storeguard.mapFrames'), mapFrames)
}
