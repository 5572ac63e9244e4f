/**
 * False in the runtime of `production: 'precompile'`. That has no compiler, hot reload or advice on
 * misuse of the API, all of which development has had.
 */
declare const __FULL__: boolean

/**
 * What the app needs. All are true in the full runtime. In a precompiled build the Vite plugin
 * fills them in, and the app's minifier drops the rest.
 */
declare const __USES__: Record<import('./vite/precompile/features.js').Feature, boolean>
