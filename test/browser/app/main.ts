import { createPinia } from 'pinia'
import { _t, createGuard } from 'storeguard'
import { mountOverlay, setupVueDevtools } from 'storeguard/devtools'
import { guardPlugin } from 'storeguard/pinia'
import { createApp } from 'vue'
import ShopView from './shop-view.vue'
import { useCart, useSession } from './stores.js'

const wanted = new URLSearchParams(location.search)

_t.configure({ devtools: true })
_t.mode = 'warn'

const app = createApp(ShopView).use(createPinia().use(guardPlugin()))
app.mount('#app')
if (wanted.has('overlay')) mountOverlay()
if (wanted.has('vue-devtools')) setupVueDevtools(app)

/** The name of what `run` throws, or "returned". */
function outcome(run: () => unknown): string {
  try {
    run()
    return 'returned'
  } catch (error) {
    return (error as Error).name
  }
}

const [cart, session] = [useCart(), useSession()]
const atStart = wanted.has('fault-at-start') && outcome(() => cart.setCoupon(5))
Object.assign(window, { _t, createGuard, mountOverlay, cart, session, outcome, atStart })
