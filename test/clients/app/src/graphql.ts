import { ApolloClient, gql, HttpLink, InMemoryCache, type TypedDocumentNode } from '@apollo/client'
import { GraphQLClient, request } from 'graphql-request'
import { reviveDates, type Book, type DatedBook } from './types'

const url = `${location.origin}/graphql`
const QUERY = 'query Book($id: Int!) { book(id: $id) { id title pages published } }'
const BOOK: TypedDocumentNode<{ book: Book }, { id: number }> = gql(QUERY)
const DATED_BOOK: TypedDocumentNode<{ book: DatedBook }, { id: number }> = gql(QUERY)

export async function graphqlRequest(id: number) {
  const { book } = await request<{ book: Book }>(url, QUERY, { id })
  return book.title
}

export async function graphqlRequestDocument(id: number) {
  const { book } = await new GraphQLClient(url).request(BOOK, { id })
  return book.title
}

export async function graphqlRequestParsed(id: number) {
  const client = new GraphQLClient(url, {
    jsonSerializer: { stringify: JSON.stringify, parse: (text) => JSON.parse(text, reviveDates) },
  })
  const { book } = await client.request(DATED_BOOK, { id })
  return book.title
}

const apollo = new ApolloClient({ link: new HttpLink({ uri: url }), cache: new InMemoryCache() })

export async function apolloQuery(id: number) {
  const { data } = await apollo.query({ query: BOOK, variables: { id } })
  return data?.book.title
}

export function apolloWatched(id: number) {
  return new Promise((resolve) => {
    apollo.watchQuery({ query: BOOK, variables: { id } }).subscribe((result) => {
      if (!result.loading) resolve(result.data?.book?.title)
    })
  })
}

const datedApollo = new ApolloClient({
  link: new HttpLink({ uri: url }),
  cache: new InMemoryCache({
    typePolicies: { Book: { fields: { published: { read: (text) => new Date(text) } } } },
  }),
})

export async function apolloFieldPolicy(id: number) {
  const { data } = await datedApollo.query({ query: DATED_BOOK, variables: { id } })
  return data?.book.title
}
