// Internal. Only code that the Vite plugin generates imports this entry, and its exports may change
// in any release. It is an entry so that it shares one `_t` with the app, however that is bundled.
export { watchIncomingData } from './watch.js'
export { requestTaps } from './sent/arguments.js'
export { allTaps, strictTaps } from './typed/taps.js'
