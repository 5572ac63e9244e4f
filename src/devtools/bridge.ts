import type { GuardContext } from '../guard/context.js'
import { GuardEndpoint } from './page/guard-endpoint.js'
import { pageHook } from './page/hook.js'

/** The hook holds endpoints weakly, so each lives exactly as long as its guard. */
const endpoints = /* @__PURE__ */ new WeakMap<GuardContext, GuardEndpoint>()

/** Shows a guard to the panel, or hides it. */
export function announce(core: GuardContext, visible: boolean): void {
  let endpoint = endpoints.get(core)
  if (visible === Boolean(endpoint?.visible)) return
  const hook = pageHook()
  if (!hook) return
  if (!endpoint)
    endpoints.set(core, (endpoint = new GuardEndpoint(core, hook.nameFor(core.shared))))
  if (visible) {
    endpoint.show()
    hook.attach(endpoint)
  } else {
    endpoint.hide()
    hook.detach(endpoint)
  }
}
