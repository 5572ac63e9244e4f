export interface Book {
  id: number
  title: string
  pages: number
  published: string
}

/** A book after a client has converted it. */
export interface DatedBook extends Omit<Book, 'published'> {
  published: Date
}

export function reviveDates(key: string, value: unknown): unknown {
  return key === 'published' ? new Date(value as string) : value
}
