import { dirname, isAbsolute, relative, resolve } from 'node:path'
import { originalPositionFor, TraceMap, type EncodedSourceMap } from '@jridgewell/trace-mapping'
import { normalizePath, type DevEnvironment, type EnvironmentModuleNode } from 'vite'
import { realPath } from '../../infer/files.js'
import type { Frame } from '../../report/violation.js'

/** What Vite adds to a module's URL for the browser, and leaves out in its module graph. */
const ADDED_TO_QUERY = /^(t=\d+|import=?)$/

function moduleAt(
  href: string,
  { config, moduleGraph }: DevEnvironment,
): EnvironmentModuleNode | undefined {
  const { pathname, search } = new URL(href)
  const path = pathname.startsWith(config.base) ? pathname.slice(config.base.length - 1) : pathname
  const query = search
    .slice(1)
    .split('&')
    .filter((parameter) => !ADDED_TO_QUERY.test(parameter))
    .join('&')
  return moduleGraph.urlToModuleMap.get(decodeURI(path) + (query && `?${query}`))
}

function mapFrame(frame: Frame, environment: DevEnvironment, root: string): Frame {
  const fromRoot = (file: string): string => normalizePath(relative(realPath(root), realPath(file)))
  // The frame of a template's tag is an original position already.
  if (isAbsolute(frame.file)) return { ...frame, file: fromRoot(frame.file) }
  const module = moduleAt(frame.file, environment)
  if (!module?.file || !module.transformResult) return frame
  const { map } = module.transformResult
  if (!map?.mappings) return { ...frame, file: fromRoot(module.file) }
  const { source, line, column } = originalPositionFor(new TraceMap(map as EncodedSourceMap), {
    line: frame.line,
    column: frame.column - 1,
  })
  if (line === null) return frame
  const file = source ? resolve(dirname(module.file), source) : module.file
  return { ...frame, file: fromRoot(file), line, column: column + 1 }
}

/**
 * A frame from the browser as its original position, with the file's path from `root`. Only
 * modules that the server has already sent are looked at, so a frame can open no file.
 */
export function toOriginalFrame(frame: Frame, environment: DevEnvironment, root: string): Frame {
  try {
    return mapFrame(frame, environment, root)
  } catch {
    // The page's word is all we have: the file may be no URL, and the line may be 0.
    return frame
  }
}
