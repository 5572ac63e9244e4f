// Each client is called as its own manual shows, by a function in app/src. None is in an API module.
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { launchChromium } from '../support/chromium.js'
import { removeProjects } from '../support/project.js'
import { serveClients } from './serve.js'

/** By the origin that a report must name. The id of the book stands in for `#`. */
const CALLS = {
  'GET /rest/books/#': [
    ...['fetchCast', 'fetchThen', 'fetchRevived'],
    ...['axiosGeneric', 'axiosCast', 'axiosIntercepted', 'axiosRenamed'],
    ...['ofetchGeneric', 'ofetchParsed', 'kyJson', 'kyParsed', 'openapiFetch', 'honoClient'],
    ...['alovaAwaited', 'alovaHook', 'alovaTransformed'],
    ...['tanstackQuery', 'tanstackSelected', 'coladaQuery', 'coladaPlaceholder'],
    ...['useFetchJson', 'useFetchAwaited', 'useFetchAgain', 'useFetchConverted'],
    ...['heyApiFetch', 'heyApiAxios', 'heyApiTransformed'],
    ...['orvalAxiosFunctions', 'orvalFetchClient', 'swaggerTypescriptApi'],
  ],
  'POST /graphql': [
    ...['graphqlRequest', 'graphqlRequestDocument', 'graphqlRequestParsed'],
    ...['apolloQuery', 'apolloWatched', 'apolloFieldPolicy'],
  ],
  'GET /supabase/rest/v1/books': ['supabaseSelect', 'supabaseSingle'],
  'GET /trpc/book': ['trpcQuery'],
  'GET /superjson/book': ['trpcTransformed'],
  'EventSource /events/books/#': ['eventSourceHelper', 'useEventSourceParsed'],
  'WebSocket /live/books/#': ['webSocketHelper', 'useWebSocketParsed'],
  'localStorage "book-#"': ['useStorageTyped', 'useStorageMerged', 'useStorageSerialized'],
}

/** What the server does for each book: 'good', 'bad', 'missing', 'errors' or a status. Every call asks for a new one. */
const plans = ['good']
const answers = {
  book: (id) => ({
    id,
    title: `Volume ${id}`,
    ...(plans[id] !== 'missing' && { pages: plans[id] === 'bad' ? 'many' : 212 }),
    published: '2020-02-03T04:05:06.000Z',
  }),
  failsInResolver: (id) => plans[id] === 'errors',
  failure: (id) => (typeof plans[id] === 'number' ? plans[id] : undefined),
}

const EVERY_CALL = Object.entries(CALLS).flatMap(([origin, names]) =>
  names.map((name) => ({ name, origin })),
)

let app
let browser
let page
/** The calls that were made before the page had its types, and what has come of them. */
let early

/** Makes a call, and gives the title that the app has read. */
async function call(name, plan) {
  const id = plans.push(plan) - 1
  const title = await page.evaluate(
    ([name, id, stored]) => {
      if (name.startsWith('useStorage')) localStorage.setItem(`book-${id}`, stored)
      return window.call(name, id)
    },
    [name, id, JSON.stringify(answers.book(id))],
  )
  return { id, title }
}

/** Gives the log, and clears it. */
const takeRows = () =>
  page.evaluate(() => {
    const { id, entries } = window.guard()
    window.ask({ type: 'clear', guard: id })
    return entries.map(({ violation: { issues, origin, count } }) => ({
      issues: issues.map(({ path, message }) => `${path.at(-1)}: ${message}`),
      origin: origin?.label,
      count,
    }))
  })

const rowFor = (origin, id, issue = /^pages: expected a number, got "many"/) => ({
  issues: [expect.stringMatching(issue)],
  origin: origin.replace('#', id),
  count: 1,
})

/** Runs in the page. Talks to it as the panel does, and holds back its question for the types. */
function preparePage() {
  window.ask = (request) =>
    JSON.parse(window.__STOREGUARD__.request(JSON.stringify(request))).result
  window.guard = () => window.ask({ type: 'poll', cursors: [] }).guards[0]
  const { send } = WebSocket.prototype
  const released = new Promise((resolve) => (window.releaseTypes = resolve))
  WebSocket.prototype.send = function (text) {
    void released.then(() => send.call(this, text))
  }
}

beforeAll(async () => {
  ;[app, browser] = await Promise.all([serveClients(answers), launchChromium()])
  page = await browser.newPage()
  await page.addInitScript(preparePage)
  // A page that gets no answer over the socket imports its types.
  await page.route(/virtual:storeguard\/types/, (route) => route.abort())
  await page.goto(app.url, { timeout: 200_000 })
  await page.waitForFunction(() => window.call, null, { timeout: 200_000 })

  const expected = []
  for (const { name, origin } of EVERY_CALL) {
    await call(name, 'good')
    expected.push(rowFor(origin, (await call(name, 'bad')).id))
  }
  const state = await page.evaluate(() => window.guard().typesStatus.state)
  await page.evaluate(() => window.releaseTypes())
  const isCurrent = () => window.guard().typesStatus.state === 'current'
  await page.waitForFunction(isCurrent, null, { timeout: 200_000, polling: 200 })
  await page.waitForTimeout(100)
  early = { state, expected, rows: await takeRows() }
}, 600_000)
afterAll(async () => {
  await browser?.close()
  await app?.close()
  removeProjects()
})

test('every call of the app is tried', async () => {
  const names = await page.evaluate(() => window.names)
  expect(names.sort()).toEqual(EVERY_CALL.map(({ name }) => name).sort())
})

test('what comes before the types do is checked once they are there', () => {
  const byOrigin = (a, b) => String(a.origin).localeCompare(b.origin)
  expect(early.state).toBe('reading')
  expect(early.rows.sort(byOrigin)).toEqual(early.expected.sort(byOrigin))
})

describe.each(EVERY_CALL)('$name', ({ name, origin }) => {
  beforeEach(async () => void (await takeRows()))

  test('is silent on good data, and leaves no gap', async () => {
    const { id, title } = await call(name, 'good')
    expect([title, await takeRows()]).toEqual([`Volume ${id}`, []])
    const endpoints = await page.evaluate(() =>
      window.ask({ type: 'endpoints', guard: window.guard().id }),
    )
    const label = origin.replace('#', origin.startsWith('localStorage') ? id : '{id}')
    expect(endpoints.find((each) => each.label === label)).toMatchObject({ isGap: false })
  })

  test('gives one row for a bad field, with its source, and again after Clear', async () => {
    for (let round = 0; round < 2; round++) {
      const { id, title } = await call(name, 'bad')
      expect([title, await takeRows()]).toEqual([`Volume ${id}`, [rowFor(origin, id)]])
    }
  })

  test('gives one row for a missing field, if the app gets that against its type', async () => {
    const { id } = await call(name, 'missing')
    const row = rowFor(origin, id, /^pages: missing/)
    // Apollo's cache refuses the book, and the app gets it without the field policy.
    if (name === 'apolloFieldPolicy') row.issues.unshift(expect.stringMatching(/^published: /))
    // A default fills the one, and the other's type allows partial data.
    const isFine = name === 'useStorageMerged' || name === 'apolloWatched'
    expect(await takeRows()).toEqual(isFine ? [] : [row])
  })

  if (origin.startsWith('localStorage')) return
  const failures = origin === 'POST /graphql' ? [401, 500, 'errors'] : [401, 500]
  test.each(failures)('is silent on a request that fails with %s', async (plan) => {
    const { title } = await call(name, plan)
    expect([title, await takeRows()]).toEqual([undefined, []])
  })
})
