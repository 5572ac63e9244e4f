// Programs that could notice the patches of `fetch`, XHR, `JSON.parse` and storage.
import { main } from './app.js'

const BAD_REPLY = ['replies.GET /reply id']

const XHR = `function send(xhr: XMLHttpRequest, address: string) {
  return new Promise((resolve) => {
    xhr.addEventListener('loadend', resolve)
    xhr.open('GET', address)
    xhr.send()
  })
}`

const DESCRIBE_GLOBALS = `function describeGlobals() {
  const places: [any, string][] = [
    [globalThis, 'fetch'], [globalThis, 'XMLHttpRequest'], [JSON, 'parse'],
    [Response.prototype, 'json'], [Response.prototype, 'text'], [Response.prototype, 'clone'],
    [Response.prototype, 'body'], [XMLHttpRequest.prototype, 'open'], [XMLHttpRequest.prototype, 'response'],
    [XMLHttpRequest.prototype, 'responseText'], [MessageEvent.prototype, 'data'],
    [(globalThis as any).Storage?.prototype ?? {}, 'getItem'],
  ]
  return places.map(([owner, key]) => {
    const { value, get, set, ...flags } = Object.getOwnPropertyDescriptor(owner, key) ?? {}
    const native = value ?? get ?? owner[key]
    return [key, flags, typeof set, native && [native.name, native.length, String(native), Reflect.ownKeys(native)]]
  })
}`

export const builtIns = {
  'a request is looked at without running a getter of its options, or using its body': {
    violations: ['requests.POST /reply body id', 'requests.POST /reply body name'],
    files: main(`const headers = { 'content-type': 'application/json' }
      const request = new Request(url({}), { method: 'POST', headers, body: '{"id":"1"}' })
      class Own extends Request {}
      log(request.constructor === Request, new Own('/') instanceof Own, Request.name, Request.length)
      const copy = request.clone()
      await fetch(request)
      log(request.bodyUsed, await copy.text())
      await outcome('again', fetch(request))
      await fetch(url({}), { method: 'POST', get headers() { log('headers'); return headers }, get body() { log('body'); return '5' } })
      await fetch(url({}), { method: 'POST', headers: { get 'content-type'() { log('type'); return 'application/json' } }, body: '5' })
      for (const body of ['{"name":1}', new FormData(), new Blob(['5'])]) {
        const xhr = new XMLHttpRequest()
        xhr.open('POST', url({}))
        xhr.setRequestHeader('Content-Type', 'application/json')
        await new Promise((resolve) => ((xhr.onload = resolve), xhr.send(body)))
        log(xhr.status)
        try { xhr.send(body) } catch (error) { log(error) }
      }`),
  },

  'the patched functions look as they did': {
    files: main(
      `log(describeGlobals())
      log([JSON, Response.prototype, XMLHttpRequest.prototype].map((each) => Reflect.ownKeys(each).map(String)))`,
      DESCRIBE_GLOBALS,
    ),
  },

  'so they do in a worker, which reads its reply': {
    files: {
      ...main(`const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' })
        worker.postMessage(url({ id: 1 }))
        log(await new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))))`),
      'worker.ts': `${DESCRIBE_GLOBALS}
        onmessage = async ({ data }) => postMessage([describeGlobals(), await (await fetch(data)).json()])
        export {}`,
    },
  },

  'an XHR has its class, its keys and its subclasses': {
    violations: BAD_REPLY,
    files: main(
      `class Mine extends XMLHttpRequest { mine = true }
      const [plain, mine] = [new XMLHttpRequest(), new Mine()]
      log(plain.constructor === XMLHttpRequest, XMLHttpRequest.prototype.constructor === XMLHttpRequest)
      log(mine.constructor === Mine, mine instanceof XMLHttpRequest, Object.getPrototypeOf(Mine) === XMLHttpRequest)
      await send(plain, url({ id: 1 }))
      await send(Object.freeze(mine), url({ id: 'bad' }))
      log(Reflect.ownKeys(plain).map(String), Reflect.ownKeys(mine).map(String), mine.responseText)`,
      XHR,
    ),
  },

  'an XHR that is opened again by its own listener has the same events': {
    violations: BAD_REPLY,
    files: main(`const xhr = new XMLHttpRequest()
      const bodies = [{ id: 'bad' }, { id: 2 }]
      await new Promise<void>((resolve) => {
        function next() {
          if (!bodies.length) return resolve()
          xhr.open('GET', url(bodies.shift()))
          xhr.send()
        }
        xhr.onreadystatechange = () => {
          log(xhr.readyState)
          if (xhr.readyState !== 4) return
          log(JSON.parse(xhr.responseText))
          next()
        }
        next()
      })`),
  },

  'wrong calls fail with the same errors, at the same time': {
    files: main(`const xhr = new XMLHttpRequest()
      xhr.responseType = 'json'
      const calls = [
        () => (XMLHttpRequest as any)(), () => (xhr as any).open('GET'), () => xhr.open('G T', '/'),
        () => xhr.responseText, () => XMLHttpRequest.prototype.response, () => Response.prototype.body,
        () => (fetch as any)(), () => fetch.call({}, '/'), () => new (fetch as any)('/'),
        () => fetch('/', { body: 'x' }), () => Response.prototype.json.call({}),
        () => Response.prototype.text.call(null), () => Response.prototype.clone.call({}),
        () => JSON.parse('{'), () => JSON.parse('1', () => { throw new Error('Mine') }),
        () => (localStorage as any).getItem(), () => localStorage.getItem(Symbol() as any),
      ]
      for (const call of calls) {
        try {
          await outcome('returned', Promise.resolve(call()))
        } catch (error) {
          log('threw', error)
        }
      }`),
  },

  "the app's getters and toString run once": {
    files: main(`const text = (value: string): any => ({ toString: () => (log('toString'), value) })
      await (await fetch(text(url({})), { get method() { return log('method'), 'GET' } })).json()
      new XMLHttpRequest().open(text('GET'), text('/'))
      localStorage.setItem('key', '{}')
      JSON.parse(localStorage.getItem(text('key'))!)`),
  },

  'promises settle in the same microtask': {
    files: main(`async function race(label: string, promise: Promise<unknown>) {
        let ticks = 0
        const settled = promise.then(() => log(label, ticks), (error) => log(label, ticks, error))
        for (; ticks < 10; ticks++) await null
        await settled
        log(promise.constructor === Promise, Reflect.ownKeys(promise))
      }
      await race('bad URL', fetch('http://'))
      await race('aborted', fetch(url({}), { signal: AbortSignal.abort() }))
      for (const method of ['json', 'text'] as const) {
        for (const options of [{}, { chunked: 1 }] as Record<string, number>[]) {
          const response = await fetch(url({ id: 1 }, options))
          await wait(50)
          await race(method, response[method]())
          await race('again', response[method]())
        }
      }`),
  },

  'bodies that have arrived are handed over in the same order': {
    files: main(`const requests: [unknown, Record<string, number>][] = [
        [{ id: 1 }, {}], [{ id: 2 }, { chunked: 1 }], ['{', {}], ['', {}], [{ id: 3 }, { chunked: 1 }],
      ]
      const methods = ['json', 'text', 'arrayBuffer', 'json'] as const
      const responses: Response[] = []
      for (const request of requests) for (const _ of methods) responses.push(await fetch(url(...request)))
      await wait(200)
      await Promise.all(responses.map((response, index) => outcome('' + index, response[methods[index % 4]]())))`),
  },

  'a long or broken body gives the same value or error': {
    violations: BAD_REPLY,
    files:
      main(`const ways: Record<string, number>[] = [{}, { chunked: 1 }, { pad: 300_000 }, { broken: 1 }]
      for (const options of ways) {
        for (const body of ['\\uFEFF{"id":1,"then":2,"__proto__":3}', 'null', '<html>', ' '])
          await outcome(body, (await fetch(url(body, options))).json())
      }
      log(await (await fetch(url({ id: 'bad' }, { pad: 300_000 }))).json())`),
  },

  'a rejection is unhandled only if the app forgets it': {
    files: main(`fetch('http://')
      fetch('http://[').catch(() => log('caught'))
      const late = fetch(url({}), { signal: AbortSignal.abort('late') })
      await wait(50)
      late.catch(() => {})
      for (const options of [{}, { chunked: 1 }, { broken: 1 }] as Record<string, number>[]) {
        for (const method of ['json', 'text'] as const) {
          const [forgotten, caught] = [await fetch(url('{', options)), await fetch(url('{', options))]
          forgotten[method]()
          await caught[method]().catch(() => {})
          await wait(100)
        }
      }`),
  },

  'a body that has waited can be cancelled, aborted, cloned or read': {
    violations: BAD_REPLY,
    files: main(`const aborter = new AbortController()
      const { signal } = aborter
      const cancelled = await fetch(url('{', { endless: 'cancelled' }))
      const cloned = await fetch(url('{', { endless: 'cloned' }))
      const aborted = await fetch(url('{', { endless: 'aborted' }), { signal })
      const whole = await fetch(url({ id: 1 }), { signal })
      const read = await fetch(url({ id: 'bad' }))
      const streamed = await fetch(url({ id: 2 }))
      const { body } = streamed
      await wait(1300)
      log([cancelled, aborted, read].map((each) => each.bodyUsed), streamed.body === body, body!.locked)
      await outcome('cancel', cancelled.body!.cancel())
      await outcome('clones', Promise.all([cloned.clone(), cloned].map((each) => each.body!.cancel())))
      aborter.abort()
      await outcome('aborted', aborted.json())
      await outcome('whole', whole.text())
      log(await read.json(), read.bodyUsed, await streamed.json())
      await wait(200)
      for (const isOpen of ['cancelled', 'cloned', 'aborted'])
        log(isOpen, await (await fetch(url('', { isOpen }))).text())`),
  },

  "the app's own wrappers, subclasses and frozen built-ins work": {
    violations: BAD_REPLY,
    files: main(`const original = fetch
      window.fetch = (...args) => Object.assign(original(...args), { mine: true })
      for (const each of [JSON, Response.prototype, XMLHttpRequest.prototype, original]) Object.freeze(each)
      class Mine extends Response { async json() { return { wrapped: await super.json() } } }
      const promise = fetch(url({ id: 'bad' }))
      log({ ...promise }, await (await promise).json(), await new Mine('1').json(), String(original))
      const other = original(url({}))
      other.constructor = Promise
      log(Object.keys(other), (await Object.freeze(original(url({})))).status)`),
  },
}
