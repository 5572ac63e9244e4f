/** A page that reads a book in each of Nuxt's ways. Its query says what the server sends. */
export const BOOKS = {
  'server/api/books/[by].get.ts': `import { createError, defineEventHandler, getQuery, getRouterParam } from 'h3'
export default defineEventHandler((event): { title: string; pages: number } => {
  const { plan } = getQuery(event)
  if (Number(plan)) throw createError({ statusCode: Number(plan) })
  const book: any = { title: 'Read by ' + getRouterParam(event, 'by'), pages: plan === 'bad' ? 'many' : 212 }
  return book
})`,
  'server/api/nothing.get.ts': `import { defineEventHandler } from 'h3'
export default defineEventHandler((): { title: string } | null => null)`,
  'app/pages/books.vue': `<script setup lang="ts">
interface Book {
  title: string
  pages: number
}

// These are no lies, on the server or in the page.
const nothing = await $fetch('/api/nothing')
const { data: stillNothing } = await useFetch('/api/nothing')
const text = await $fetch('/api/books/text', { responseType: 'text' })
const { data: moreText } = await useFetch('/api/books/text', { responseType: 'text' })

const plan = ref(String(useRoute().query.plan))
const options = { server: false, lazy: true, watch: false as const }
const lazy = useFetch('/api/books/lazy', { query: { plan }, retry: 0, ...options })
const get = (url: string): Promise<any> => fetch(url).then((response) => response.json())
const loaded = useAsyncData<Book>('book', () => get('/api/books/async?plan=' + plan.value), { server: false })
const cookie = useCookie<Book>('book')

async function load(next: string): Promise<void> {
  plan.value = next
  await lazy.refresh()
  await loaded.refresh()
  await nextTick()
}
onMounted(() => Object.assign(window, { load }))
</script>

<template>
  <p>{{ [lazy.data.value?.title, loaded.data.value?.title, cookie?.title].join(', ') }}</p>
  <p>{{ [nothing, stillNothing, text, moreText].map((each) => typeof each).join(' ') }}</p>
</template>`,
}
