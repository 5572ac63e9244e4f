export { createInference, type Inference } from './plugin.js'
