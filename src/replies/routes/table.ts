// Lists the routes of the loaded OpenAPI documents.
import { escapeRegExp } from '../../schema/escape-regexp.js'
import { isRecord } from '../../schema/kinds.js'
import type { DocumentPart, Documents } from './documents.js'

/** One operation under one of its servers. */
export interface Route {
  /** In capitals. */
  method: string
  /** As the document writes it: `/ships/{id}`. */
  template: string
  /** One test for each segment of the path, those of the server's base path first. */
  segments: Segment[]
  /** Tests a host name. Absent if the document does not say where the API is. */
  host?: RegExp
  operation: DocumentPart
  pathItem: DocumentPart
  root: DocumentPart
}

export interface Segment {
  matches(text: string): boolean
  /** 2 for `mine`, 1 for `{id}.json`, 0 for `{id}`. The more exact of two routes wins. */
  exactness: number
}

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'patch', 'trace', 'query']
const PARAMETER = /\{[^{}]*\}/g
/** Variables with many values each would multiply into more servers than are worth listing. */
const MAX_URLS_OF_A_SERVER = 50
const SERVER_URL = /^(?:(?:[^/]*:)?\/\/(?:[^/@]*@)?(\[[^\]]*\]|[^/:]*)[^/]*)?(.*)$/
/** What stands before a domain that is spelt out: `{region}` in `https://{region}.fleet.example`. */
const SUBDOMAIN = /\/\/([^/]*)\.[\w-]+\.[\w-]+(?=[:/]|$)/
const BARE_HOST = /^(?:[\w.-]+:\d+|[\w.-]+\.[a-z]{2,}|localhost)(?:\/|$)/i

/** Empty segments are dropped, so a trailing or doubled slash makes no difference. */
export function splitPath(path: string): string[] {
  return path.split('/').flatMap((segment) => {
    try {
      return segment && segment !== '.' ? decodeURIComponent(segment) : []
    } catch {
      return segment
    }
  })
}

function patternOf(template: string): string {
  return template.split(PARAMETER).map(escapeRegExp).join('.+')
}

function segmentOf(template: string): Segment {
  const literal = template.replace(PARAMETER, '')
  if (literal === template) return { matches: (text) => text === template, exactness: 2 }
  const pattern = new RegExp(`^${patternOf(template)}$`, 's')
  return { matches: (text) => pattern.test(text), exactness: literal ? 1 : 0 }
}

/** The values of a server's variable: its default, and those of its `enum`. */
function valuesOf(variable: unknown): string[] {
  if (!isRecord(variable)) return []
  const values = [variable.default, variable.enum].flat().filter((value) => value != null)
  return [...new Set(values.map(String))]
}

/** What a variable at the start of a URL stands for, as in `{base}/v1`. It may well be a bare host. */
function asStartOfUrl(value: string): string {
  return BARE_HOST.test(value) ? `//${value}` : value.replace(/^\/$/, '.')
}

/**
 * A server's URL with each value of its variables. OpenAPI lets a variable without an `enum` have any
 * value, but then `https://{host}/{version}` would claim the requests of other APIs. So only one that
 * names a subdomain stays a parameter.
 */
function urlsOf(server: unknown): string[] {
  if (!isRecord(server) || typeof server.url !== 'string') return []
  const subdomain = SUBDOMAIN.exec(server.url)?.[1] ?? ''
  let urls = [server.url]
  for (const [name, variable] of Object.entries(server.variables ?? {})) {
    const parameter = `{${name}}`
    const isOpen = subdomain.includes(parameter) && !(isRecord(variable) && variable.enum)
    const isStart = server.url === parameter || server.url.startsWith(`${parameter}/`)
    const values = valuesOf(variable).map((value) => (isStart ? asStartOfUrl(value) : value))
    if (isOpen || !values.length) continue
    urls = urls
      .flatMap((url) => values.map((value) => url.replaceAll(parameter, () => value)))
      .slice(0, MAX_URLS_OF_A_SERVER)
  }
  // A start that has no value says nothing of where the API is.
  return urls.map((url) => url.replace(/^\{[^{}]*\}(?=\/|$)/, ''))
}

/** Nothing for a name such as `{host}`, which would be anyone's. */
function hostPattern(name: string | undefined): RegExp | undefined {
  if (!name || (name.includes('{') && !SUBDOMAIN.test(`//${name}`))) return undefined
  return new RegExp(`^${patternOf(name)}$`, 'i')
}

/** @param levels The operation, its path and the document. The first that names servers counts. */
function serverUrls(levels: DocumentPart[], root: DocumentPart): string[] {
  const { swagger, host, basePath } = root.value
  if (swagger) return [`${host ? `//${String(host)}` : ''}/${String(basePath ?? '')}`]
  const lists = levels.map(({ value }) => [value.servers].flat().flatMap(urlsOf))
  return lists.find((urls) => urls.length > 0) ?? ['/']
}

function operationsOf(documents: Documents, pathItem: DocumentPart): [string, DocumentPart][] {
  const additional = documents.member(pathItem, 'additionalOperations')
  const places = METHODS.map((method): [DocumentPart, string] => [pathItem, method])
  if (additional) for (const key of Object.keys(additional.value)) places.push([additional, key])
  return places.flatMap(([holder, method]) => {
    const operation = documents.member(holder, method)
    return operation ? [[method.toUpperCase(), operation]] : []
  })
}

function routesOf(documents: Documents, root: DocumentPart): Route[] {
  const paths = documents.member(root, 'paths')
  const routes: Route[] = []
  if (!paths) return routes
  for (const template of Object.keys(paths.value)) {
    const pathItem = template.startsWith('/') && documents.member(paths, template)
    if (!pathItem) continue
    for (const [method, operation] of operationsOf(documents, pathItem)) {
      for (const url of serverUrls([operation, pathItem, root], root)) {
        const [, hostName, basePath = ''] = SERVER_URL.exec(url) ?? []
        const segments = splitPath(`${basePath}/${template}`).map(segmentOf)
        const host = hostPattern(hostName)
        routes.push({ method, template, segments, host, operation, pathItem, root })
      }
    }
  }
  return routes
}

export function listRoutes(documents: Documents): Route[] {
  return documents.openApiRoots.flatMap((root) => routesOf(documents, root))
}
