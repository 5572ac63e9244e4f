import * as heyAxios from './generated/hey-axios'
import * as heyDates from './generated/hey-dates'
import * as heyFetch from './generated/hey-fetch'
import * as orvalAxios from './generated/orval-axios'
import * as orvalFetch from './generated/orval-fetch'
import { Api } from './generated/swagger'

export async function heyApiFetch(id: number) {
  const { data } = await heyFetch.getBook({ path: { id } })
  return data?.title
}

export async function heyApiAxios(id: number) {
  const { data } = await heyAxios.getBook({ path: { id } })
  return data?.title
}

export async function heyApiTransformed(id: number) {
  const { data } = await heyDates.getBook({ path: { id }, throwOnError: true })
  return data.title
}

export async function orvalAxiosFunctions(id: number) {
  const { data } = await orvalAxios.getBook(id)
  return data.title
}

export async function orvalFetchClient(id: number) {
  const reply = await orvalFetch.getBook(id)
  return reply.status === 200 ? reply.data.title : undefined
}

export async function swaggerTypescriptApi(id: number) {
  const { data } = await new Api().books.getBook(id)
  return data.title
}
