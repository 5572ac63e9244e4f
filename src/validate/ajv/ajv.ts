// Ajv is CommonJS, and not every module runner finds its named exports: Nuxt's, with Vite's
// environment API, does not. Its default export is the same everywhere, and holds them all.
import defaultExport from 'ajv'
import type * as named from 'ajv'

export type * from 'ajv'
export const { Ajv, CodeGen, Name, _, nil } = defaultExport as unknown as typeof named
export type Ajv = named.Ajv
export type CodeGen = named.CodeGen
export type Name = named.Name
