// An app laid out as create-vue does it, with the kinds of store that real apps have.

export const CREATE_VUE = {
  'tsconfig.json': JSON.stringify({
    files: [],
    references: ['node', 'app', 'vitest'].map((name) => ({ path: `./tsconfig.${name}.json` })),
  }),
  'tsconfig.node.json': '{ "include": ["vite.config.*"], "compilerOptions": { "strict": false } }',
  'tsconfig.base.json': `{
    // Comments are allowed here.
    "compilerOptions": {
      "strict": true, "target": "ESNext", "module": "ESNext", "moduleResolution": "bundler",
      "lib": ["ES2022", "DOM", "DOM.Iterable"], "types": [], "verbatimModuleSyntax": true,
    }
  }`,
  'tsconfig.app.json': JSON.stringify({
    extends: './tsconfig.base.json',
    include: ['*.d.ts', 'src/**/*', 'src/**/*.vue'],
    exclude: ['src/**/__tests__/*'],
    compilerOptions: { composite: true, paths: { '@/*': ['./src/*'] } },
  }),
  'tsconfig.vitest.json': JSON.stringify({
    extends: './tsconfig.app.json',
    include: ['src/**/__tests__/*', '*.d.ts'],
    exclude: [],
  }),
  'env.d.ts': 'interface Settings { theme: "light" | "dark" }',
  'auto-imports.d.ts': `export {}
    declare global {
      const defineStore: typeof import('pinia')['defineStore']
      const ref: typeof import('vue')['ref']
    }`,
  'src/types.ts': `
    import { z } from 'zod'
    /** @format email */
    export type Email = string
    export enum Role { Admin = 'admin', Guest = 'guest' }
    export interface User { id: number; name: string; role: Role; email?: Email; friends?: User[] }
    export interface Item {
      sku: string
      /**
       * How many.
       * @integer
       * @minimum 1
       */
      qty: number
    }
    export type Payment = { kind: 'card'; last4: string } | { kind: 'cash' }
    export interface Page<T> { items: T[]; total: number }
    export type Errors<T> = { [K in keyof T]?: string }
    export const coupon = z.object({ code: z.string(), off: z.number().optional() })
    export type Coupon = z.infer<typeof coupon>
    export class Socket { private open = false; send() { return this.open } }`,
  'src/broken.ts': 'export const wrong: number = "text"; export const lost: Missing = 1',
  'src/stores/cart.ts': `
    import { defineStore } from 'pinia'
    import type { Coupon, Item, Payment } from '@/types'
    import { useUser } from './user'
    import '../broken'
    interface State { items: Item[]; payment: Payment | null; coupon?: Coupon; seen: Map<string, Date> }
    export const useCart = defineStore('cart', {
      state: (): State => ({ items: [], payment: null, seen: new Map() }),
      getters: {
        count: (state) => state.items.reduce((sum, item) => sum + item.qty, 0),
        buyer: () => useUser().user,
        bySku: (state) => (sku: string) => state.items.find((item) => item.sku === sku),
      },
      actions: {
        add(item: Item, times = 1) { while (times--) this.items.push({ ...item }) },
        redeem(coupon: Coupon) { this.coupon = coupon },
        tag(first: string, ...others: number[]): void {},
        async pay(reply: any): Promise<Payment> { return reply },
      },
    })`,
  'src/stores/user.ts': `
    import { refDebounced, useDebounceFn, useStorage } from '@vueuse/core'
    import { defineStore as define } from 'pinia'
    import { computed, markRaw, reactive, readonly, ref, shallowRef, toRefs, type Component } from 'vue'
    import { Role, Socket, type Email, type Errors, type Page, type Payment, type User } from '@/types'
    import type { Column } from '@/components/Table.vue'
    interface State { busy: boolean }
    export const useUser = define('user', () => {
      const user = ref<User | null>(null)
      const page = shallowRef<Page<User>>({ items: [], total: 0 })
      const state = reactive<State>({ busy: false })
      const form = reactive({ query: '', tags: ref(['a']) })
      const errors = ref<Errors<User>>({})
      const hints = reactive<Errors<{
        /** @minLength 9 */
        pin: string
      }>>({ pin: 'short' })
      const payments = ref<Payment[]>([])
      const role = ref(Role.Guest)
      const columns = ref<Column[]>([])
      const settings = ref<Settings>({ theme: 'dark' })
      const socket = ref(markRaw(new Socket()))
      const view = shallowRef<Component | null>(null)
      const extra = ref<any>(1)
      const token = useStorage('token', '')
      const slow = refDebounced(toRefs(form).query, 10)
      /** @minimum 0 */
      const visits = ref(0)
      const friends = computed(() => user.value?.friends ?? [])
      const name = computed({ get: () => user.value?.name ?? '', set: (to) => { user.value!.name = to } })
      const search = useDebounceFn((text: string, limit?: number) => text.length, 0)
      async function load(reply: any) { const found: User = await reply; return (user.value = found) }
      function invite(email: Email) {}
      function logOut() { token.value = null }
      function pick<T extends { id: number }, U>(list: T[], other: U): U { return other }
      function find(id: number): User
      function find(name: string, all: boolean): User[]
      function find(key: any, all?: any): any { return all ? [] : { id: 1, name: 'a', role: 'admin' } }
      return {
        user, page, state, ...toRefs(form), ...toRefs(hints), errors, payments, role, columns, settings, socket, view, extra,
        token, slow, visits, frozen: readonly(user), limit: 10, friends, name,
        search, load, invite, logOut, pick, find,
      }
    })`,
  'src/stores/auto.ts': `
    export const useAuto = defineStore('auto', () => ({ n: ref(0) }))`,
  'src/stores/lists.ts': `
    import * as pinia from 'pinia'
    import { ref, type Ref } from 'vue'
    export const useRoom = (id: string) =>
      pinia.defineStore(\`room-\${id}\`, { state: () => ({ topic: '' }) })()
    export function makeList<T extends { id: number }>(id: string) {
      return pinia.defineStore(id, () => {
        const rows = ref([]) as Ref<T[]>
        const draft = ref<Partial<T>>({})
        return { rows, draft, put(row: T) { rows.value.push(row) } }
      })
    }
    export const useBare = pinia.defineStore('bare', {
      state: () => ({ user: null, list: [], form: { file: null } }),
    })`,
  'src/components/Table.vue': `<template><p>{{ cart.count }} {{ own.sort }}</p></template>
    <script lang="ts">
    import { defineStore } from 'pinia'
    export interface Column { title: string }
    export const useTable = defineStore('table', { state: () => ({ sort: 0 }) })
    </script>
    <script setup lang="ts">
    import { useCart } from '@/stores/cart'
    const cart = useCart()
    const own = useTable()
    </script>`,
  'src/stores/__tests__/fixture.ts': `
    import { defineStore } from 'pinia'
    import type { User } from '@/types'
    export const useFixture = defineStore('fixture', { state: () => ({ users: [] as User[] }) })`,
}

/** Adds the imports after the types are stripped, as auto-importers do. */
export const autoImport = {
  name: 'auto-import',
  enforce: 'post',
  transform: (code, id) =>
    id.endsWith('/auto.ts')
      ? `import { defineStore } from 'pinia'; import { ref } from 'vue';${code}`
      : undefined,
}
