export { createInference, type Inference, type InferenceOptions } from './plugin.js'
