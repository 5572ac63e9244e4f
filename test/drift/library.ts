import { typeName } from '../../src/drift/report.js'
import { json, ref } from '../replies/fleet.js'

/** An object's schema as the Vite plugin loads it, with its declarations. `'shelf?'` is optional. */
export function declare(name, members, { open = false } = {}) {
  const at = (line, more) => ({ 'x-declaredAt': { file: 'api.yaml', line, column: 1, ...more } })
  const properties = Object.entries(members).map(([written, type], index) => {
    const key = written.replace('?', '')
    const schema = typeof type === 'string' ? { type } : type
    return [key, { ...schema, ...at(index + 2, { field: `${name}.${key}` }) }]
  })
  return {
    type: 'object',
    required: Object.keys(members).filter((key) => !key.endsWith('?')),
    properties: Object.fromEntries(properties),
    ...(open && { additionalProperties: {} }),
    ...at(1),
  }
}

export const Book = declare('Book', {
  id: 'integer',
  title: 'string',
  shelf: 'string',
  tags: { type: 'array', items: { type: 'string' } },
  pages: 'integer',
  state: { enum: ['in', 'out'] },
})

export function library(schemas) {
  const answers = (schema) => ({ get: { responses: { 200: json(schema) } } })
  return {
    openapi: '3.1.0',
    paths: {
      '/books': answers({ type: 'array', items: ref('Book') }),
      '/books/{id}': answers(ref('Book')),
    },
    components: { schemas: { Book, ...schemas } },
  }
}

export function book(change = {}) {
  return { id: 1, title: 'Tides', shelf: 'A', tags: [], pages: 90, state: 'in', ...change }
}

/** Each finding in one line, sorted. */
export function linesOf(types) {
  const show = (type, { kind, name, declared = name, got, example, count, of, instead }) => {
    const came = [kind, got, !['missing', 'null'].includes(got) && example].filter(Boolean)
    return [
      `${typeName(type.id)}.${declared.replace(/^\w+/, name)}`,
      came.join(' '),
      of ? `${count} of ${of}` : `${count} times`,
      ...(instead ? [`${instead.count} had ${instead.key}`] : []),
    ].join(', ')
  }
  return types.flatMap((type) => type.findings.map((each) => show(type, each))).sort()
}
