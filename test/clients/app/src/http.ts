import { createAlova } from 'alova'
import adapterFetch from 'alova/fetch'
import { useRequest } from 'alova/client'
import VueHook from 'alova/vue'
import { until } from '@vueuse/core'
import axios from 'axios'
import ky from 'ky'
import { ofetch } from 'ofetch'
import createClient from 'openapi-fetch'
import type { paths } from './generated/paths'
import { reviveDates, type Book, type DatedBook } from './types'

export async function fetchCast(id: number) {
  const response = await fetch(`/rest/books/${id}`)
  const book = (await response.json()) as Book
  return book.title
}

export function fetchThen(id: number) {
  return fetch(`/rest/books/${id}`)
    .then((response) => response.json())
    .then((book: Book) => book.title)
}

export async function fetchRevived(id: number) {
  const response = await fetch(`/rest/books/${id}`)
  const book: DatedBook = await response.json()
  book.published = new Date(book.published)
  return book.title
}

export async function axiosGeneric(id: number) {
  const { data } = await axios.get<Book>(`/rest/books/${id}`)
  return data.title
}

export async function axiosCast(id: number) {
  const book = (await axios.get(`/rest/books/${id}`)).data as Book
  return book.title
}

const reviving = axios.create()
reviving.interceptors.response.use((response) => {
  response.data.published = new Date(response.data.published)
  return response
})

export async function axiosIntercepted(id: number) {
  const { data } = await reviving.get<DatedBook>(`/rest/books/${id}`)
  return data.title
}

const renaming = axios.create()
renaming.interceptors.response.use((response) => {
  const { published, ...rest } = response.data
  return { ...response, data: { ...rest, publishedAt: published } }
})

export async function axiosRenamed(id: number) {
  const { data } = await renaming.get<Omit<Book, 'published'> & { publishedAt: string }>(
    `/rest/books/${id}`,
  )
  return data.title
}

export async function ofetchGeneric(id: number) {
  const book = await ofetch<Book>(`/rest/books/${id}`)
  return book.title
}

export async function ofetchParsed(id: number) {
  const book = await ofetch<DatedBook>(`/rest/books/${id}`, {
    parseResponse: (text) => JSON.parse(text, reviveDates),
  })
  return book.title
}

export async function kyJson(id: number) {
  const book = await ky.get(`/rest/books/${id}`, { retry: 0 }).json<Book>()
  return book.title
}

export async function kyParsed(id: number) {
  const parseJson = (text: string) => JSON.parse(text, reviveDates)
  const book = await ky<DatedBook>(`/rest/books/${id}`, { retry: 0, parseJson }).json()
  return book.title
}

const client = createClient<paths>({ baseUrl: '/rest' })

export async function openapiFetch(id: number) {
  const { data } = await client.GET('/books/{id}', { params: { path: { id } } })
  return data?.title
}

const alova = createAlova({
  statesHook: VueHook,
  requestAdapter: adapterFetch(),
  responded: (response) => response.json(),
})

export async function alovaAwaited(id: number) {
  const book = await alova.Get<Book>(`/rest/books/${id}`)
  return book.title
}

export async function alovaHook(id: number) {
  const { data, loading } = useRequest(alova.Get<Book>(`/rest/books/${id}`), { initialData: {} })
  await until(loading).toBe(false)
  return data.value.title
}

export async function alovaTransformed(id: number) {
  const book = await alova.Get(`/rest/books/${id}`, {
    transform: (sent: Book): DatedBook => ({ ...sent, published: new Date(sent.published) }),
  })
  return book.title
}
