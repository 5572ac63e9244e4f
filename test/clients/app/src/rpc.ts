import { createClient } from '@supabase/supabase-js'
import { createTRPCClient, httpBatchLink } from '@trpc/client'
import { hc } from 'hono/client'
import superjson from 'superjson'
import type { Backend } from '../server/backend'
import type { Book } from './types'

/** As `supabase gen types` writes it. */
interface Database {
  public: {
    Tables: {
      books: {
        Row: { id: number; title: string; pages: number; published: string }
        Insert: Partial<Book>
        Update: Partial<Book>
        Relationships: []
      }
    }
    Views: { [_ in never]: never }
    Functions: { [_ in never]: never }
  }
}

const supabase = createClient<Database>(`${location.origin}/supabase`, 'anon')

export async function supabaseSelect(id: number) {
  const { data } = await supabase.from('books').select().eq('id', id)
  return data?.[0]?.title
}

export async function supabaseSingle(id: number) {
  const { data } = await supabase.from('books').select('title, pages').eq('id', id).single()
  return data?.title
}

const trpc = createTRPCClient<Backend['router']>({ links: [httpBatchLink({ url: '/trpc' })] })

export async function trpcQuery(id: number) {
  const book = await trpc.book.query(id)
  return book.title
}

const datedTrpc = createTRPCClient<Backend['datedRouter']>({
  links: [httpBatchLink({ url: '/superjson', transformer: superjson })],
})

export async function trpcTransformed(id: number) {
  const book = await datedTrpc.book.query(id)
  return book.title
}

const hono = hc<Backend['rest']>('/rest')

export async function honoClient(id: number) {
  const response = await hono.books[':id'].$get({ param: { id: String(id) } })
  if (!response.ok) return undefined
  const book = await response.json()
  return book.title
}
