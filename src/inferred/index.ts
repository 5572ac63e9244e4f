// What the running app does with its inferred types. Only code that the Vite plugin generates imports
// this entry, and its exports may change in any release.
//
// The plugin puts taps into the app's code (`taps.ts`). Each leads to the types of its source file
// (`app-types.ts`), which `pinia` and `replies` check against. A test, a server or a build has them
// before its code runs. A page does not wait: it gets them from the dev server (`dev-server.ts`), and
// what it meets before then is kept and checked late (`late-checks.ts`).
export { followDevServer } from './dev-server.js'
export { startTaps } from './taps.js'
