/** The parts between « and » are the guards. With no schema file, there are no validators. */
export const VALUE_APP = `«import { _t } from 'storeguard'»
  console.log(«_t('string[]')»(JSON.parse(location.hash)))`

export const STORE_APP = `import { createApp } from 'vue'
  import { createPinia, defineStore } from 'pinia'
  «import { _t } from 'storeguard'
  import { guardPlugin } from 'storeguard/pinia'
  _t.onViolation(console.log)»
  createApp({}).use(createPinia()«.use(guardPlugin())»).mount('#app')
  defineStore('cart', {
    state: () => ({ items: [] }),
    actions: { add(item) { this.items.push(item) } },
    «guard: { state: { items: 'string[]' }, actions: { add: { args: ['string'] } } },»
  })().add(location.hash)`

export const withGuards = (source) => source.replace(/[«»]/g, '')
export const withoutGuards = (source) => source.replace(/«[^»]*»/g, '')
