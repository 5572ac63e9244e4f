/**
 * The only module that knows which compiler Storeguard uses. It is the native TypeScript, whatever
 * version the app has or lacks. Its client is bundled, and its executable comes from a platform
 * package without a `bin`, so the app's own `tsc` and `typescript` stay as they are.
 */
import { accessSync, constants } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { serverFS, type FileSystemCallbacks } from 'typescript-native/fs'
import { API } from 'typescript-native/sync'

export * from 'typescript-native/ast'
export {
  CheckFlags,
  ElementFlags,
  ModuleKind,
  ModuleResolutionKind,
  ObjectFlags,
  ScriptTarget,
  SymbolFlags,
  TypeFlags,
} from 'typescript-native/sync'
export type {
  API,
  Checker,
  CompilerOptions,
  CreateSnapshotParams,
  MappedType,
  NodeHandle,
  Program,
  ProjectReference,
  Signature,
  Snapshot,
  Symbol,
  SyntheticProjectId,
  TemplateLiteralType,
  TupleTypeReference,
  Type,
} from 'typescript-native/sync'

/** What a file system callback returns to have the compiler ask the disk itself. */
export const ASK_DISK: typeof serverFS.useOS = serverFS.useOS

export type FileSystem = Pick<
  FileSystemCallbacks,
  'directoryExists' | 'fileExists' | 'readFile' | 'getAccessibleEntries'
>

function findExecutable(): string {
  const name = `@typescript/typescript-${process.platform}-${process.arch}`
  let manifest: string
  try {
    manifest = createRequire(import.meta.url).resolve(`${name}/package.json`)
  } catch {
    throw new Error(`${name} is missing: install storeguard with its optional dependencies`)
  }
  const path = join(dirname(manifest), 'lib', process.platform === 'win32' ? 'tsc.exe' : 'tsc')
  // Otherwise the failure would come as an event that nothing can listen to, and end this process.
  accessSync(path, constants.X_OK)
  return path
}

/** Starts a compiler process. It ends on `close()`, or when this process does. */
export function startCompiler(cwd: string, files: FileSystem): API {
  const fs: FileSystemCallbacks = {
    ...files,
    realpath: ASK_DISK,
    stat: ASK_DISK,
    writeFile: serverFS.noop,
    removeFile: serverFS.noop,
  }
  return new API({ cwd, fs, tsserverPath: findExecutable() })
}
