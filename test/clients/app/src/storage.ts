import { useStorage } from '@vueuse/core'
import { reviveDates, type Book, type DatedBook } from './types'

const BLANK: Book = { id: 0, title: '', pages: 0, published: '' }

export function useStorageTyped(id: number) {
  const book = useStorage<Book>(`book-${id}`, { ...BLANK })
  return book.value.title
}

/** What is stored has no `shelf`. */
export function useStorageMerged(id: number) {
  const defaults = { ...BLANK, shelf: 'new' }
  const book = useStorage(`book-${id}`, defaults, localStorage, { mergeDefaults: true })
  return book.value.title
}

export function useStorageSerialized(id: number) {
  const book = useStorage<DatedBook>(`book-${id}`, null, undefined, {
    serializer: { read: (text) => JSON.parse(text, reviveDates), write: JSON.stringify },
  })
  return book.value.title
}
