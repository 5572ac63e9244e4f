import { until, useEventSource, useWebSocket } from '@vueuse/core'
import type { Book } from './types'

const socketUrl = (id: number) => `ws://${location.host}/live/books/${id}`

function listen<T>(url: string, take: (message: T) => void, fail: () => void): void {
  const source = new EventSource(url)
  source.onerror = fail
  source.onmessage = (event) => {
    source.close()
    take(JSON.parse(event.data))
  }
}

export function eventSourceHelper(id: number) {
  return new Promise((resolve, reject) => {
    listen<Book>(`/events/books/${id}`, (book) => resolve(book.title), reject)
  })
}

export async function useEventSourceParsed(id: number) {
  const { data, error } = useEventSource<[], Book>(`/events/books/${id}`, [], {
    serializer: { read: (text) => JSON.parse(text!) },
  })
  await until(() => data.value ?? error.value).toBeTruthy()
  return data.value?.title
}

class Channel<T> {
  readonly socket: WebSocket

  constructor(url: string) {
    this.socket = new WebSocket(url)
  }

  subscribe(take: (message: T) => void): void {
    this.socket.addEventListener('message', (event) => take(JSON.parse(event.data)))
  }
}

export function webSocketHelper(id: number) {
  return new Promise((resolve, reject) => {
    const channel = new Channel<Book>(socketUrl(id))
    channel.socket.onerror = reject
    channel.subscribe((book) => resolve(book.title))
  })
}

export function useWebSocketParsed(id: number) {
  return new Promise((resolve, reject) => {
    useWebSocket(socketUrl(id), {
      onError: reject,
      onMessage(_socket, event) {
        const book: Book = JSON.parse(event.data)
        resolve(book.title)
      },
    })
  })
}
