// An app that fetches ships in every way that real apps do. Each function takes the URL to ask.

export const CLIENTS = [
  'axios',
  'ofetch',
  'ky',
  'openapi-fetch',
  '@tanstack/vue-query',
  '@pinia/colada',
]

export const REPLIES_APP = {
  'src/types.ts': `export interface Ship { id: string; heading: number }
    export interface Envelope<T> { code: number; data: T }
    export type Result<T> = { data: T; error: null } | { data: null; error: Error }
    type Json<T> = { headers: {}; content: { 'application/json': T } }
    export interface Paths {
      '/': { get: { parameters: {}; responses: { 200: Json<Ship[]>; 404: Json<{ reason: string }> } } }
    }`,

  'src/http.ts': `import type { Envelope, Result } from './types'
    export async function request<T>(url: string): Promise<T> {
      const response = await fetch(url)
      if (!response.ok) throw new Error('Refused')
      return response.json()
    }
    export const enveloped = async <T>(url: string): Promise<Envelope<T>> => ({ code: 0, data: await request<T>(url) })
    export function safely<T>(url: string): Promise<Result<T>> {
      return request<T>(url).then((data) => ({ data, error: null }), (error) => ({ data: null, error }))
    }
    type Flat<T> = { response: Response } & ({ data: T; error: null } | { data: null; error: TypeError })
    export const flat = <T>(outcome: any): Promise<Flat<T>> => Promise.resolve(outcome)
    export function abortable<T>(url: string): Promise<T> & { abort(): string } {
      return Object.assign(request<T>(url), { abort: () => 'aborted' })
    }
    export const echo = async <T>(value: T): Promise<T> => value
    export const first = <T>(text: string): T => JSON.parse(text)[0]`,

  'src/api/ships.ts': `import axios from 'axios'
import createClient from 'openapi-fetch'
import { flat, request } from '../http'
import type { Paths, Ship } from '../types'
export async function listShips(url: string): Promise<Ship[]> {
  const response = await fetch(url)
  return response.json()
}
export const viaWrapper = (url: string) => request<Ship[]>(url)
export class ShipService {
  async all(url: string): Promise<Ship[]> { return (await axios.get(url)).data }
  static field = (url: string): Promise<Ship[]> => axios.get(url).then(({ data }) => data)
}
interface ShipApi { declared(url: string): Promise<Ship[]> }
export const shipApi: ShipApi = { declared: (url) => request<any>(url) }
export async function unpacked(url: string) {
  const { data } = await axios.get<Ship[]>(url)
  return data
}
export const byPath = (baseUrl: string) => createClient<Paths>({ baseUrl }).GET('/')
export const untyped = async (url: string): Promise<unknown> => request(url)
export const silent = async (url: string): Promise<void> => request(url)
export const raw = (url: string) => fetch(url)
export const label = (ship: any): string => ship
export const onRequest = async (ship: Ship) => ship
export const flatShips = (outcome: any) => flat<Ship[]>(outcome)`,

  'src/calls.ts': `import { useQuery as useColadaQuery } from '@pinia/colada'
import { QueryClient } from '@tanstack/vue-query'
import axios from 'axios'
import ky from 'ky'
import { ofetch } from 'ofetch'
import { useFetch } from '@vueuse/core'
import { listShips } from './api/ships'
import { abortable, echo, enveloped, first, request, safely } from './http'
import type { Ship } from './types'
export async function load(url: string) {
  return listShips(url).then((ships) => ships)
}
export const withAxios = (url: string) => axios.get<Ship[]>(url)
export const withOfetch = (url: string) => ofetch<Ship[]>(url)
export const withRawOfetch = (url: string) => ofetch.raw<Ship[]>(url)
export const withKy = (url: string) => ky.get(url).json<Ship[]>()
export const withTypedKy = (url: string) => ky.get<Ship[]>(url).json()
export const withEnvelope = async (url: string) => (await enveloped<Ship[]>(url)).data
export const withResult = (url: string) => safely<Ship[]>(url)
export const withRef = async (url: string) => (await useFetch(url).json<Ship[]>()).data
export const withAbort = (url: string) => abortable<Ship[]>(url)
export const withTanstack = (url: string) =>
  new QueryClient().fetchQuery({ queryKey: [url], queryFn: () => request<Ship[]>(url) })
export const withColada = (url: string) => useColadaQuery({ key: [url], query: () => request<Ship[]>(url) })

export async function cast(url: string) {
  const response = await fetch(url)
  return (await response.json()) as Ship[]
}
export async function declared(url: string) {
  const ships: Ship[] = await (await fetch(url)).json()
  return ships
}
export async function assigned(url: string) {
  const holder = { ships: [] as Ship[] }
  holder.ships = await fetch(url).then((response) => response.json())
}
export const inCallback = (url: string) => fetch(url).then((r) => r.json()).then((ships: Ship[]) => ships)
export const parsed = async (url: string) => JSON.parse(await (await fetch(url)).text()) as unknown as Ship[]

export const stored = (text: string): Ship[] => JSON.parse(text) ?? []
export const copied = (ships: Ship[]): Ship[] => JSON.parse(JSON.stringify(ships))
export const tolerant = (url: string) => axios.get<Ship[]>(url, { validateStatus: () => true })
export function intercepted(url: string) {
  const client = axios.create()
  client.interceptors.response.use((response) => response.data)
  return client.get<Ship[]>(url)
}
export async function noReplies(value: any, client?: typeof axios) {
  const { id } = JSON.parse('null') ?? {}
  const chained = client?.get<Ship>('/').then(String)
  return [id, chained, await echo<Ship>(value), first<Ship>('[1]'), await Promise.resolve<Ship>(value)]
}
export async function order(log: string[], reply: any) {
  const get = async <T>(): Promise<T> => reply
  void Promise.resolve().then().then(() => log.push('second tick'))
  await get<Ship[]>()
  log.push('reply')
}`,

  'src/ShipTable.vue': `<template><p>{{ ships.length }}</p></template>
<script setup lang="ts">
import { ref } from 'vue'
import { request } from './http'
import type { Ship } from './types'
const props = defineProps<{ url: string }>()
const ships = ref<Ship[]>([])
ships.value = await request<Ship[]>(props.url)
</script>`,
}
