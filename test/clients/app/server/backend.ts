// One server for every client. The app's tRPC and Hono clients take their types from it.
import { initTRPC, TRPCError } from '@trpc/server'
import { fetchRequestHandler } from '@trpc/server/adapters/fetch'
import { Hono } from 'hono'
import superjson from 'superjson'
import type { Book, DatedBook } from '../src/types'

export interface Answers {
  book(id: number): Book
  /** The status with which a request for this book fails, if it does. */
  failure(id: number): 401 | 500 | undefined
  /** A GraphQL server answers with 200 then. */
  failsInResolver(id: number): boolean
}

export type Backend = ReturnType<typeof createBackend>

const PROBLEM = { message: 'No book for you' }

export function createBackend({ book, failure, failsInResolver }: Answers) {
  function bookOrThrow(id: number): Book {
    if (!failure(id)) return book(id)
    throw new TRPCError({ code: failure(id) === 401 ? 'UNAUTHORIZED' : 'INTERNAL_SERVER_ERROR' })
  }

  const plain = initTRPC.create()
  const router = plain.router({
    book: plain.procedure.input(Number).query(({ input }) => bookOrThrow(input)),
  })
  const dated = initTRPC.create({ transformer: superjson })
  const datedRouter = dated.router({
    book: dated.procedure.input(Number).query(({ input }): DatedBook => {
      const found = bookOrThrow(input)
      return { ...found, published: new Date(found.published) }
    }),
  })

  const rest = new Hono().get('/books/:id', (c) => {
    const id = Number(c.req.param('id'))
    const status = failure(id)
    return status ? c.json(PROBLEM, status) : c.json(book(id), 200)
  })

  const app = new Hono()
    .route('/rest', rest)
    .all('/trpc/*', (c) => fetchRequestHandler({ endpoint: '/trpc', req: c.req.raw, router }))
    .all('/superjson/*', (c) =>
      fetchRequestHandler({ endpoint: '/superjson', req: c.req.raw, router: datedRouter }),
    )
    .post('/graphql', async (c) => {
      const { id } = (await c.req.json()).variables
      const status = failure(id)
      const failed = { data: { book: null }, errors: [PROBLEM] }
      if (status) return c.json(failed, status)
      if (failsInResolver(id)) return c.json(failed, 200)
      return c.json({ data: { book: { __typename: 'Book', ...book(id) } } })
    })
    .get('/supabase/rest/v1/books', (c) => {
      const id = Number(c.req.query('id')!.replace('eq.', ''))
      const status = failure(id)
      if (status) return c.json({ ...PROBLEM, code: 'PGRST301', details: null, hint: null }, status)
      const columns = c.req.query('select')!.split(',')
      const row = Object.fromEntries(
        Object.entries(book(id)).filter(([key]) => columns[0] === '*' || columns.includes(key)),
      )
      return c.json(c.req.header('accept')?.includes('pgrst.object') ? row : [row])
    })
    .get('/events/books/:id', (c) => {
      const id = Number(c.req.param('id'))
      const status = failure(id)
      if (status) return c.json(PROBLEM, status)
      const headers = { 'content-type': 'text/event-stream' }
      return c.body(`data: ${JSON.stringify(book(id))}\n\n`, 200, headers)
    })

  return { app, rest, router, datedRouter }
}
