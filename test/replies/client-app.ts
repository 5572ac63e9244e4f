import { mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createProject, REPOSITORY } from '../support/project.js'
import { fleetApi } from './fleet.js'

const LIBRARIES = [
  'axios',
  'ofetch',
  'ky',
  'destr',
  'openapi-fetch',
  'msw',
  'jsdom',
  '@sentry/browser',
  '@vueuse/core',
  'pinia-plugin-persistedstate',
]

/** Each client takes a URL and gives the body. This module does not import Storeguard. */
const CLIENTS = `import axios from 'axios'
import ky from 'ky'
import { ofetch } from 'ofetch'
import createClient from 'openapi-fetch'

function xhr(url, responseType) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest()
    request.onload = () => resolve(responseType ? request.response : JSON.parse(request.responseText))
    request.open('get', url)
    request.responseType = responseType
    request.send()
  })
}

export const clients = {
  fetch: async (url) => (await fetch(url)).json(),
  'fetch, with a Request': async (url) => (await fetch(new Request(url))).clone().json(),
  'XHR, as text': (url) => xhr(url, ''),
  'XHR, as JSON': (url) => xhr(url, 'json'),
  'axios over XHR': async (url) => (await axios.get(url, { adapter: 'xhr' })).data,
  'axios over fetch': async (url) => (await axios.get(url, { adapter: 'fetch' })).data,
  ofetch: (url) => ofetch(url),
  ky: (url) => ky(url).json(),
  'openapi-fetch': async (url) => (await createClient().GET(url)).data,
}
`

export const CLIENT_NAMES = [...CLIENTS.matchAll(/^ {2}'?([^':\n]+)'?: (?:async )?\(url/gm)].map(
  ([, name]) => name,
)

/** An app with the real HTTP clients, and the fleet's OpenAPI file. */
export function createClientApp(files) {
  const root = createProject({ 'openapi.json': fleetApi, 'clients.js': CLIENTS, ...files })
  for (const name of LIBRARIES) {
    const link = join(root, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(join(REPOSITORY, 'node_modules', name), link, 'junction')
  }
  return root
}
