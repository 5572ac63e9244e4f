import type { GuardContext } from '../guard/context.js'
import { GuardEndpoint } from './page/guard-endpoint.js'
import { pageHook } from './page/hook.js'

/** The hook holds endpoints weakly, so each lives exactly as long as its guard. */
const endpoints = /* @__PURE__ */ new WeakMap<GuardContext, GuardEndpoint>()

/** Shows a guard to the panel, or hides it. */
export function announce(context: GuardContext, visible: boolean): void {
  let endpoint = endpoints.get(context)
  if (visible === Boolean(endpoint?.visible)) return
  const hook = pageHook()
  if (!hook) return
  endpoint ??= new GuardEndpoint(context, hook.nameFor(context.shared))
  endpoints.set(context, endpoint)
  if (visible) {
    endpoint.show()
    hook.attach(endpoint)
  } else {
    endpoint.hide()
    hook.detach(endpoint)
  }
}
