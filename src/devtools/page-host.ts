import { askFrames } from './ask-frames.js'
import type { Host } from './panel/host.js'
import { PROTOCOL_VERSION } from './protocol.js'

/** The transport of the hosts that run in the app's own window. */
export const sendInPage: Host['send'] = async (request) =>
  askFrames(window, PROTOCOL_VERSION, request)
