import { useQuery as useColadaQuery } from '@pinia/colada'
import { useQuery } from '@tanstack/vue-query'
import { until, useFetch } from '@vueuse/core'
import { ref } from 'vue'
import type { Book, DatedBook } from './types'

const PLACEHOLDER = { title: 'Loading' } as Book

/** Gives `any`, so only the query's own type says what comes. */
async function get(url: string) {
  const response = await fetch(url)
  if (!response.ok) throw new Error(response.statusText)
  return response.json()
}

export async function tanstackQuery(id: number) {
  const { data, isPending } = useQuery<Book>({
    queryKey: ['book', id],
    queryFn: () => get(`/rest/books/${id}`),
    retry: false,
  })
  await until(isPending).toBe(false)
  return data.value?.title
}

export async function tanstackSelected(id: number) {
  const { data, isFetched } = useQuery({
    queryKey: ['book', id],
    queryFn: (): Promise<Book> => get(`/rest/books/${id}`),
    select: (book): DatedBook => ({ ...book, published: new Date(book.published) }),
    placeholderData: PLACEHOLDER,
    retry: false,
  })
  await until(isFetched).toBe(true)
  return data.value?.title
}

export async function coladaQuery(id: number) {
  const { data, status } = useColadaQuery<Book>({
    key: ['book', id],
    query: () => get(`/rest/books/${id}`),
  })
  await until(status).not.toBe('pending')
  return data.value?.title
}

export async function coladaPlaceholder(id: number) {
  const { data, refresh } = useColadaQuery<Book>({
    key: ['book', id],
    query: () => get(`/rest/books/${id}`),
    placeholderData: PLACEHOLDER,
  })
  await refresh(true)
  return data.value?.title
}

export async function useFetchJson(id: number) {
  const { data, isFinished } = useFetch(`/rest/books/${id}`).json<Book>()
  await until(isFinished).toBe(true)
  return data.value?.title
}

export async function useFetchAwaited(id: number) {
  const { data } = await useFetch(`/rest/books/${id}`).get().json<Book>()
  return data.value?.title
}

/** The first reply is always good. */
export async function useFetchAgain(id: number) {
  const url = ref('/rest/books/0')
  const { data, error, execute } = useFetch(url, { immediate: false }).json<Book>()
  await execute()
  url.value = `/rest/books/${id}`
  await execute()
  return error.value ? undefined : data.value?.title
}

export async function useFetchConverted(id: number) {
  const { data, error, isFinished } = useFetch(`/rest/books/${id}`, {
    initialData: PLACEHOLDER,
    afterFetch: ({ data }) => ({ data: { ...data, published: new Date(data.published) } }),
  }).json<DatedBook>()
  await until(isFinished).toBe(true)
  return error.value ? undefined : data.value?.title
}
