import { libraryIn } from '../support/hosts.js'

/** A Nuxt app whose API sends a visitor's name where the store expects a number. */
export const APP = {
  'package.json': { type: 'module', private: true },
  'tsconfig.json': {
    files: [],
    references: ['app', 'server', 'shared', 'node'].map((name) => ({
      path: `./.nuxt/tsconfig.${name}.json`,
    })),
  },
  ...libraryIn('app'),
  'app/pages/library.vue': `<script setup lang="ts">
import { useShelf } from '../library/shelf'

const shelf = useShelf()
onMounted(() => Object.assign(window, { shelf }))
</script>

<template><h1>Library</h1></template>`,
  'schemas/Tag.json': { type: 'string', maxLength: 3 },
  'server/api/ships.get.ts': `import { defineEventHandler, getQuery } from 'h3'
  export default defineEventHandler((event) => [
    { id: 'fulmar', heading: getQuery(event).visitor },
  ])`,
  'server/api/ports.get.ts': `import { defineEventHandler } from 'h3'
  export default defineEventHandler((): { berths: number }[] =>
    JSON.parse('[{ "berths": "four" }]'))`,
  'app/pages/ports.vue': `<script setup lang="ts">
const { data } = await useFetch('/api/ports')
const fetched = ref(0)
async function fetchPorts(): Promise<void> {
  fetched.value = (await $fetch('/api/ports')).length
}
onMounted(fetchPorts)
</script>

<template>
  <p>{{ data?.length }} rendered, {{ fetched }} fetched</p>
</template>`,
  'app/types.ts': 'export interface Ship { id: string; heading: number }',
  'app/stores/fleet.ts': `// An edit to this type changes no module that Nuxt's server has run.
import type {
  Ship,
} from '../types'

export const useFleet = defineStore('fleet', {
  state: () => ({ ships: [] as Ship[], turns: 0 }),
  actions: {
    async load(visitor: string) {
      const reply: any = await $fetch<any>('/api/ships', { query: { visitor } })
      this.ships = reply
    },
    turn(_degrees: number) {
      this.turns++
    },
  },
})`,
  'app/pages/index.vue': `<script setup lang="ts">
import { _t } from 'storeguard'

const fleet = useFleet()
const visitor = String(useRoute().query.visitor)
await callOnce(() => fleet.load(visitor))
_t('Tag', 'tag').value(visitor)
const isMounted = ref(false)
onMounted(() => (isMounted.value = true))
function turn(): void {
  fleet.turn('left' as any)
}
</script>

<template>
  <button v-if="isMounted" class="turn" @click="turn">Turned {{ fleet.turns }}</button>
</template>

<style scoped>
.turn {
  color: teal;
}
</style>`,
}

export const configWith = (modules, options = {}, config = {}) => ({
  'nuxt.config.ts': `export default defineNuxtConfig({
    compatibilityDate: '2025-07-15',
    telemetry: false,
    devtools: { enabled: false },
    app: { head: { link: [{ rel: 'icon', href: 'data:,' }] } },
    modules: ${JSON.stringify(modules)},
    storeguard: ${JSON.stringify({ schemas: 'schemas/*.json', ...options })},
    ...${JSON.stringify(config)},
  })`,
})
