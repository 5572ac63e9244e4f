// Programs whose stores hold something that a guard could disturb, or mistake for bad data.
import { main } from './app.js'

/** A package with the shape of Vuetify's theme. Its colours lack keys that their type requires. */
export const packages = {
  'ui-kit/package.json': { name: 'ui-kit', type: 'module', main: 'index.js' },
  'ui-kit/index.js': `import { computed, ref, toRef } from 'vue'
    const themes = ref({ light: { dark: false, colors: { primary: 'blue' } } })
    const name = ref('light')
    const filled = computed(() => ({ light: { dark: false, colors: { primary: 'blue', 'on-primary': 'white' } } }))
    export const useTheme = () => ({
      name, themes, current: toRef(() => filled.value[name.value]), change: (next) => (name.value = next),
    })`,
  'ui-kit/index.d.ts': `import type { DeepReadonly, Ref } from 'vue'
    interface Colors { primary: string; 'on-primary': string; [key: string]: string }
    interface Definition { dark: boolean; colors: Colors }
    export interface Theme {
      change(name: string): void
      readonly name: Readonly<Ref<string>>
      readonly themes: Ref<Record<string, Definition>>
      readonly current: DeepReadonly<Ref<Definition>>
    }
    export declare function useTheme(): Theme`,
}

/** Each store has a private ref that is spoilt at the end, which shows that it was guarded. */
const store = (id, { head = '', setup, returned, body }) => ({
  violations: [`${id} canary`],
  files: {
    'store.ts': `import { defineStore } from 'pinia'
      import { computed, customRef, markRaw, reactive, ref, shallowRef } from 'vue'
      export const calls: string[] = []
      ${head}
      export const useStore = defineStore('${id}', () => {
        const canary = ref(0)
        ${setup}
        return { ${returned}, act() { canary.value++ }, spoil(value: any) { canary.value = value } }
      })`,
    ...main(
      `const store = useStore()
      store.act()
      await wait()
      log(calls)
      ${body}
      store.act()
      await wait()
      log(calls)
      store.spoil('bad')`,
      `import { calls, useStore } from './store'`,
    ),
  },
})

export const stores = {
  'a store holds a client that is a callable Proxy': store('client', {
    head: `interface Api { users: { list(): string; byId: Record<string, { get(): string }> } }
      function createClient(path = ''): Api {
        return new Proxy(() => {}, {
          get: (_, key) => createClient(path + '/' + String(key)),
          apply: () => (calls.push(path), path),
        }) as unknown as Api
      }`,
    setup: `const hidden = createClient()
      const services = markRaw({ api: createClient() })
      const kept = reactive({ api: createClient() })`,
    returned: `api: shallowRef(createClient()), services, box: reactive({ api: createClient() }),
      current: computed(() => services.api),
      list: () => [hidden.users.list(), kept.api.users.list()], pass: (api: Api) => api`,
    body: `log(store.list(), store.box.api.users.byId.a.get(), store.current.users.list())
      log(store.pass(store.api).users.list())`,
  }),

  "a store holds a UI library's theme": store('theme', {
    head: `import { useTheme } from 'ui-kit'`,
    setup: `const hidden = useTheme()
      const { themes, current } = useTheme()`,
    returned: `theme: useTheme(), themes, current, isDark: computed(() => hidden.current.value.dark)`,
    body: `log(store.isDark, store.themes, store.current, store.theme.name)`,
  }),

  "a private theme's refs raise no alarm either": store('privateTheme', {
    head: `import { useTheme } from 'ui-kit'`,
    setup: `const theme = useTheme()`,
    returned: `isDark: computed(() => theme.current.value.dark)`,
    body: `log(store.isDark)`,
  }),

  'a store holds refs that load when they are read': store('lazy', {
    head: `import { computedAsync } from '@vueuse/core'
      const loading = (name: string) =>
        customRef<number>((track) => ({ get: () => (track(), calls.push(name)), set() {} }))
      const lazy = (name: string) => computedAsync(async () => calls.push(name), 0, { lazy: true })`,
    setup: `const hidden = loading('hidden')
      const hiddenAsync = lazy('hidden async')
      const form = reactive({ size: loading('in form'), text: '' })
      const box = reactive({
        custom: loading('in box'), later: lazy('async in box'), count: 0,
        get total() { return calls.push('getter') },
      })`,
    returned: `shown: loading('shown'), shownAsync: lazy('shown async'), box, same: computed(() => box),
      read: () => [hidden.value, hiddenAsync.value, form.size]`,
    body: `store.box.count++
      log(store.same.count, store.shown, store.shownAsync)
      await wait()
      log(calls, store.read(), store.box.custom, store.box.later, store.box.total)`,
  }),
}
