// Programs that could notice the edit which puts a check into their source.
import { main } from './app.js'

const BOOK = 'export interface Book { id: number }'
const GET = `const get = <T>(value: unknown) => Promise.resolve(value as T)`

/** A program with one API module, which `main.ts` has as `api`. */
const withApi = (source, body) => ({
  files: {
    'api/books.ts': `${BOOK}\n${source}`,
    ...main(body, `import * as api from './api/books'`),
  },
})

/** A store's file, written by `shape`. A bad write at the end shows that the store is guarded. */
const withStore = (id, shape) => ({
  violations: [`${id} count`],
  files: {
    'store.ts': shape(`import { defineStore } from 'pinia'
import { ref } from 'vue'
export const useStore = defineStore('${id}', () => {
  const count = ref(0)
  const text = \`a
b\`
  return { set(value: any) { count.value = value; return text } }
})
`),
    ...main(`log(useStore().set('bad'))`, `import { useStore } from './store'`),
  },
})

const ASK = `function ask(worker: Worker, message: unknown) {
  return new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data)
    worker.onerror = (event) => (event.preventDefault(), resolve('The worker died.'))
    worker.postMessage(message)
  })
}`
const SUM = `onmessage = (event) => postMessage((JSON.parse(event.data) as number[]).reduce((a, b) => a + b))`

export const sourceEdits = {
  'the check of arguments runs no default, getter or iterator again, and leaves functions as they are':
    {
      violations: ['requests.save 0 id'],
      ...withApi(
        `export const calls: string[] = []
      const next = () => calls.push('default')
      export const save = ({ id, tags: [first] = [], more: { page = next() } = {}, ...rest }: Book & { tags?: Iterable<string> & any; more?: { page?: number } }) => ({ id, first, page, rest })
      export function strict(this: unknown, id: number, ...more: number[]) { id = 5; return [this, arguments[0], more] }
      export function empty(id: number) {}
      export const curried = (id: number) => (book: Book) => (id, book)
      export const shelf = { async add(book: Book) { calls.push('added'); return book }, 'a-b'(id = next()) { return id } }
      export const sentAsText = (id: number) => id * 2`,
        `const book = { id: 1, get more() { api.calls.push('getter'); return {} }, tags: (function* () { yield 'a'; yield 'b' })(), extra: 1 }
      log(api.save(book), api.save({ id: '2' } as any), api.strict.call(1, 2, 3), api.empty(1), api.curried(1)({ id: 2 }))
      const own = { id: 3 }
      const added = api.shelf.add(own)
      log(api.shelf['a-b'](), api.calls, (await added) === own)
      log([api.save, api.strict, api.curried].map(({ name, length }) => [name, length]))
      log(new Function('globalThis', 'return ' + api.sentAsText)({})(4))`,
      ),
    },

  'API modules import each other, and one calls the other as it loads': {
    files: {
      'api/a.ts': `import { early } from './b'
        ${BOOK}
        export function parse(text: string): Book { return JSON.parse(text) as Book }
        export async function load(): Promise<Book> { return JSON.parse('{"id":2}') }
        export const both = () => early`,
      'api/b.ts': `import { load, parse } from './a'
        export const early = [parse('{"id":1}'), load()]`,
      ...main(`log(await Promise.all(both()))`, `import { both } from './api/a'`),
    },
  },

  'stores import each other, and one uses the other as it loads': {
    violations: ['cycleA count'],
    files: {
      'a.ts': `import { defineStore } from 'pinia'
        import { ref } from 'vue'
        import { useB } from './b'
        export function make(id: string) { return defineStore(id, { state: () => ({ n: 1 }) }) }
        export const useA = defineStore('cycleA', () => ({ count: ref(useB().n) }))`,
      'b.ts': `import { make } from './a'
        export const useB = make('cycleB')
        useB().n++`,
      ...main(`log(useA().count); useA().count = 'bad' as any`, `import { useA } from './a'`),
    },
  },

  'modules are evaluated in the same order, with no microtask between them': {
    files: {
      'order.ts': `export const order = ['order']
        queueMicrotask(() => order.push('microtask'))`,
      'api/first.ts': `import { order } from '../order'
        order.push('first')
        export const numbers = JSON.parse('[1]') as number[]`,
      'store.ts': `import { defineStore } from 'pinia'
        import { order } from './order'
        order.push('store')
        export const useStore = defineStore('order', { state: () => ({ n: 1 }) })`,
      'last.ts': `import { order } from './order'
        order.push('last')`,
      ...main(
        `log(order)`,
        `import './api/first'\nimport './store'\nimport './last'\nimport { order } from './order'`,
      ),
    },
  },

  'a module exports what it did': withApi(
    `export async function load(): Promise<Book> { return JSON.parse('{"id":1}') }
    export default async function (): Promise<Book> { return load() }`,
    `log(Object.keys(api), api.default.name, await api.default())`,
  ),

  'a classic worker casts what it parses': {
    files: {
      'worker.ts': SUM,
      ...main(`log(await ask(new Worker(new URL('./worker.ts', import.meta.url)), '[1,2]'))`, ASK),
    },
  },

  'a module worker imports an API module': {
    files: {
      'api/sum.ts': `export async function read(text: string): Promise<number[]> { return JSON.parse(text) }`,
      'worker.ts': `import { read } from './api/sum'
        onmessage = async ({ data }) => postMessage([await read(data), JSON.parse(data) as number[]])`,
      ...main(
        `log(await ask(new Reader(), '[1,2]'))`,
        `import Reader from './worker?worker'\n${ASK}`,
      ),
    },
  },

  "a function's text runs in a worker and in a new function": {
    files: {
      'api/parse.ts': `export function parse(text: string) { return JSON.parse(text) as number[] }
        export async function load(text: string): Promise<number[]> { return JSON.parse(text) }
        export const arrow = (text: string): Promise<number[]> => Promise.resolve(JSON.parse(text))`,
      ...main(
        `for (const each of [parse, load, arrow]) {
          const source = 'onmessage = async ({ data }) => postMessage(await Promise.resolve(data).then(' + each + ').catch(String))'
          log(await ask(new Worker(URL.createObjectURL(new Blob([source]))), '[1]'))
          log(await new Function('return ' + each)()('[2]'))
        }`,
        `import { arrow, load, parse } from './api/parse'\n${ASK}`,
      ),
    },
  },

  'a file imported as text is the text on disk': {
    files: {
      'api/sum.ts': `export const numbers = JSON.parse('[1]') as number[]`,
      ...main(`log(text)`, `import text from './api/sum.ts?raw'`),
    },
  },

  "a store's file starts with a byte-order mark": withStore('mark', (text) => `\uFEFF${text}`),
  "a store's file starts with a hashbang": withStore(
    'bang',
    (text) => `#!/usr/bin/env node\n${text}`,
  ),
  "a store's file has CRLF line ends": withStore('crlf', (text) => text.replaceAll('\n', '\r\n')),
  "a store's file has wide characters, and ends in a comment": withStore(
    'wide',
    (text) => `/* 🚢 é 船 */ ${text.replace('ref(0)', `ref('🚢'.length)`)}// The end`,
  ),

  'an API module has a mark, CRLF and wide characters': {
    files: {
      'api/books.ts': `\uFEFF// 🚢\r\nexport async function load(): Promise<string[]> {\r\n  return JSON.parse('["🚢"]') // é\r\n}`,
      ...main(`log(await load())`, `import { load } from './api/books'`),
    },
  },

  'a rejection that was caught stays quiet, and a forgotten one shows': withApi(
    `export function caught(): Promise<Book> {
      const promise = Promise.reject<Book>(new Error('caught'))
      promise.catch(() => {})
      return promise
    }
    export function forgotten(): Promise<Book> { return Promise.reject(new Error('forgotten')) }
    export async function thrown(): Promise<Book> { throw new Error('thrown') }
    export function early(): Promise<Book> { throw new Error('early') }`,
    `api.caught(); api.forgotten(); api.thrown()
    await outcome('awaited', api.forgotten())
    try { api.early() } catch (error) { log(error) }`,
  ),

  'a cached promise keeps its identity, its class and its properties': withApi(
    `let cached: Promise<Book> | undefined
    export function once(): Promise<Book> { return (cached ??= Promise.resolve(JSON.parse('{"id":1}'))) }
    export class Task<T> extends Promise<T> {}
    export function task(): Promise<Book> { return Task.resolve({ id: 2 }) }
    export function abortable(): Promise<Book> { return Object.assign(Promise.resolve({ id: 3 }), { abort: 1 }) }
    export let sent = 0
    export function lazy(): PromiseLike<Book> { return { then: (take: any) => take({ id: ++sent }) } }`,
    `log(api.once() === api.once(), await api.once(), api.once() === api.once())
    log(api.task() instanceof api.Task, { ...api.abortable() })
    api.lazy()
    await wait()
    log(await api.lazy(), api.sent)`,
  ),

  'results arrive in the same microtask': withApi(
    `${GET}
    export function plain(): Promise<Book> { return get({ id: 1 }) }
    export async function returned(): Promise<Book> { return get({ id: 1 }) }
    export async function awaited(): Promise<Book> { return await get<Book>({ id: 1 }) }
    export async function value(): Promise<Book> { return JSON.parse('{"id":1}') }
    export const chained = (): Promise<Book> => get<any>({ id: 1 }).then((book: Book) => book)`,
    `for (const [name, call] of Object.entries(api)) call().then(() => log(name))
    for (let tick = 0; tick < 8; tick++) log(tick, await null)`,
  ),

  'a bad reply is reported, and reaches the app as it was': {
    ...withApi(
      `export async function getBook(url: string): Promise<Book> { return (await fetch(url)).json() }`,
      `log(await api.getBook(url({ id: 'bad' }, {}, '/untyped')))`,
    ),
    violations: ['replies.getBook id'],
  },

  'statements without semicolons stay apart': {
    files: main(
      `const note = (value: unknown) => (log('called', value), note)
      let last: unknown = note
      JSON.parse('[1]') as number[]
      last = note
      JSON.parse('[2]') satisfies unknown as number[]
      if (!last) log('never')
      else JSON.parse('[3]') as number[]
      last = note
      defineStore('bare', { state: () => ({ n: 1 }) })
      last = note
      defineStore('bareSetup', () => {
        const hidden = ref(note.length)
        return{ read: () => hidden.value }
      })
      function tight() { return<number[]>JSON.parse('[4]') }
      log(last === note, tight(), typeof(JSON.parse('5') as number))`,
      `import { defineStore } from 'pinia'\nimport { ref } from 'vue'`,
    ),
  },

  'a statement may begin with several taps': {
    files: main(
      `const start = (value: unknown) => Promise.resolve(value)
      const last = start
      start(1)
        .then((value) => log('first', value))
        .then(() => log('second'))
        .then(() => log('third', last === start))
      JSON.parse(JSON.parse('"[2]"') as string).map(Number).forEach((n: number) => log(n))
      await start(3).then(start).then(start).then(start).then(log)`,
    ),
  },

  'calls keep their this, and optional chains their short cut': withApi(
    `export const client = {
      base: { id: 1 },
      get<T>(): Promise<T> { return Promise.resolve(this.base as T) },
      load(): Promise<Book> { return this.get<Book>() },
    }
    export const none = undefined as typeof client | undefined
    export const skipped = (): Promise<Book> | undefined => none?.get<Book>().then((book) => book)
    export async function chain() { return (await none?.get<Book>())?.id }
    export const loose: any = { id: 2, read() { return this.id }, Made: class { id = 3 } }
    export function casts() {
      const results = [(loose.read as () => number)(), (loose.read as (s: unknown) => number)\`\`]
      results.push(new (loose.Made as new () => Book)().id)
      ;(loose.id as number)++
      ;[(loose.other as number)] = [4]
      delete (loose.Made as unknown as any)
      return [results, Object.keys(loose), loose.id]
    }`,
    `log(await api.client.load(), api.skipped(), await api.chain(), api.casts())`,
  ),

  'functions keep their name, length, arguments and directives': withApi(
    `${GET}
    export function declared(a: number, b?: number): Promise<Book> { 'use strict'; return get({ id: arguments.length }) }
    export const arrow = async (a: number, ...rest: number[]): Promise<Book> => ({ id: rest.length })
    export const expression = function inner(a: number): Promise<Book> { return a ? inner(0) : get({ id: 0 }) }
    export const comma = (a: number): Promise<Book> => (a++, get({ id: a }))
    export function overloaded(a: string): Promise<Book>
    export function overloaded(a: number): Promise<Book>
    export function overloaded(a: unknown): Promise<Book> { return a, get({ id: 5 }) }`,
    `for (const each of Object.values(api) as any[])
      log(each.name, each.length, each.constructor.name, Reflect.ownKeys(each), await each(1, 2, 3))`,
  ),

  'generators, labels and finally run as they did': withApi(
    `export function* pages(): Generator<Book, Book, string> {
      const book = JSON.parse(yield JSON.parse('{"id":1}') as Book) as Book
      return book
    }
    export async function* stream(): AsyncGenerator<Book> { yield JSON.parse(await '{"id":3}') as Book }
    export async function find(steps: string[]): Promise<Book> {
      outer: for (const text of ['{"id":0}', '{"id":4}']) {
        inner: {
          if (!(JSON.parse(text) as Book).id) continue outer
          try { return JSON.parse(text) } finally { steps.push('finally') }
        }
      }
      throw new Error('None')
    }
    export async function overridden(): Promise<Book> {
      try { return JSON.parse('{"id":5}') } finally { return JSON.parse('{"id":6}') }
    }
    export async function uncaught(): Promise<Book> {
      try { return Promise.reject(new Error('Past the catch')) } catch { return { id: 7 } }
    }`,
    `const pages = api.pages()
    log(pages.next(), pages.next('{"id":2}'))
    for await (const book of api.stream()) log(book)
    const steps: string[] = []
    log(await api.find(steps), steps, await api.overridden())
    await outcome('uncaught', api.uncaught())`,
  ),

  'class fields, super and default parameters see what they did': withApi(
    `class Base { load(): Promise<Book> { return Promise.resolve({ id: 1 }) } }
    export class Shelf extends Base {
      static first = JSON.parse('{"id":2}') as Book
      static { this.first = JSON.parse('{"id":3}') as Book }
      #text = '{"id":4}'
      book = JSON.parse(this.#text) as Book
      bound = async (): Promise<Book> => JSON.parse(this.#text)
      constructor(public given = JSON.parse('{"id":5}') as Book) { super() }
      override async load(): Promise<Book> { return super.load() }
      get latest(): Promise<Book> { return this.bound() }
    }
    export async function withDefault(value = '{"id":6}', { id } = JSON.parse(value) as Book): Promise<Book> {
      return { id }
    }`,
    `const shelf = new api.Shelf()
    log(api.Shelf.first, shelf, shelf.bound.name, await shelf.load(), await shelf.latest, await api.withDefault())`,
  ),

  "the app's own names may be those of globals": withApi(
    `export async function load(value: string, Promise?: null, undefined = 1): Promise<Book> {
      return JSON.parse(value) as Book
    }`,
    `log(await api.load('{"id":1}'))`,
  ),

  'a module awaits at its top level': withApi(
    `export const book = (await Promise.resolve(JSON.parse('{"id":1}'))) as Book
    export const again = await load()
    export async function load(): Promise<Book> { return JSON.parse(await '{"id":2}') }`,
    `log(api.book, api.again)`,
  ),

  "a setup store's early return, hoisted function and later variable work": {
    files: main(
      `log(useStore(true)().read(), useStore(false)().read())`,
      `import { defineStore } from 'pinia'
      import { ref } from 'vue'
      const useStore = (isEarly: boolean) => defineStore('early' + isEarly, () => {
        const first = ref(1)
        if (isEarly) return { read: () => first.value }
        const second = ref(2)
        return { read }
        function read() { return second.value }
      })`,
    ),
  },

  "Vue's macros compile around a cast": {
    files: {
      'Card.vue': `<script lang="ts">
        export const shared = JSON.parse('[1]') as number[]
        </script>
        <script setup lang="ts">
        import { defineStore } from 'pinia'
        interface Book { id: number }
        defineOptions({ name: 'Card', inheritAttrs: JSON.parse('false') as boolean })
        const props = withDefaults(defineProps<{ book?: Book }>(), {
          book: () => JSON.parse('{"id":2}') as Book,
        })
        const model = defineModel<number[]>({ default: () => JSON.parse('[3]') as number[] })
        const emit = defineEmits<{ ready: [book: Book] }>()
        const store = defineStore('card', { state: () => ({ n: 4 }) })()
        const late = (await Promise.resolve(JSON.parse('{"id":5}'))) as Book
        emit('ready', late)
        defineExpose({ late })
        </script>
        <template><p>{{ [shared, props.book, model, store.n, late, JSON.parse('6') as number] }}</p></template>`,
      'Short.vue': `<script setup lang="ts">
        const { tags = JSON.parse('["a"]') as string[] } = defineProps<{ tags?: string[] }>()
        </script>
        <template>{{ tags }}</template>`,
      ...main(
        `const place = document.createElement('div')
        const both = () => h('div', [h(Card, { onReady: log, title: 'Not inherited' }), h(Short)])
        createApp(() => h(Suspense, both)).mount(place)
        await wait(50)
        log(place.innerHTML)`,
        `import { createApp, h, Suspense } from 'vue'\nimport Card from './Card.vue'\nimport Short from './Short.vue'`,
      ),
    },
  },
}
