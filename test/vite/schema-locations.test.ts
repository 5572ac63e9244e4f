import { afterAll, describe, expect, it } from 'vitest'
import { toJsonSchema } from '../../src/schema/to-json-schema.js'
import { LinkedTypes } from '../../src/vite/schemas/linked-types.js'
import { readSchemaSet } from '../../src/vite/schemas/schema-set.js'
import { createFolder, removeProjects } from '../support/project.js'

const API = `openapi: 3.0.3
components:
  schemas:
    Pet:
      example: &sample { properties: { name: {} } }
      properties:
        owner: { $ref: '#/components/schemas/Owner', nullable: true }
        shape: { enum: [*sample] }
    Owner: *sample
`
const ITEM = `{
  // Comments are allowed.
  "items": {
    "properties": { "sku": { "const": { "properties": { "a": {} } } } }
  }
}`

afterAll(removeProjects)

const root = createFolder({ 'api/pets.yaml': API, 'Items.json': ITEM })
const read = (withLocations) =>
  readSchemaSet(['api/*.yaml', 'Items.json'], { root, withLocations }).documents
const types = new LinkedTypes(read(true))
const nodeOf = (name) => types.resolver.link(name).refTarget.node

describe('schema files while serving', () => {
  it('tell where a YAML file declares each schema and property', () => {
    const file = 'api/pets.yaml'
    expect(nodeOf('Pet').declaredAt).toEqual({ file, line: 4, column: 5 })
    expect(nodeOf('Pet').properties.owner.declaredAt).toEqual({ file, line: 7, column: 9 })
    expect(nodeOf('Owner').declaredAt).toEqual({ file, line: 9, column: 5 })
  })

  it('do the same for JSON', () => {
    const file = 'Items.json'
    expect(nodeOf('Items').declaredAt).toEqual({ file, line: 1, column: 1 })
    expect(nodeOf('Items').items.properties.sku.declaredAt).toEqual({ file, line: 4, column: 21 })
  })

  it('name each property as a field, also where an alias shares its schema', () => {
    const text = `openapi: 3.0.3
paths:
  /books:
    get:
      responses:
        '200':
          content:
            application/json:
              schema: { properties: { total: { type: integer } } }
components:
  schemas:
    Book:
      properties:
        title: &text { type: string }
        shelf: *text
        tags: { items: { properties: { label: { type: string } } } }
`
    const root = createFolder({ 'api.yaml': text })
    const { documents } = readSchemaSet(['api.yaml'], { root, withLocations: true })
    const { properties } = new LinkedTypes(documents).resolver.link('Book').refTarget.node
    expect(properties.title.field.id).toBe('api.yaml#Book.title')
    expect(properties.shelf.field).toMatchObject({
      id: 'api.yaml#Book.shelf',
      declaredAt: { line: 15 },
    })
    expect(properties.tags.items.properties.label.field.id).toBe('api.yaml#Book.tags.label')
    expect(documents[0].json).toContain('"field":"/books.get.200.total"')
  })

  it('leave data that looks like a schema as it is', () => {
    expect(nodeOf('Pet').properties.shape.enum).toEqual([{ properties: { name: {} } }])
    expect(nodeOf('Items').items.properties.sku.const).toEqual({ properties: { a: {} } })
  })

  it('keep locations out of exported schemas and of builds', () => {
    expect(JSON.stringify(toJsonSchema(nodeOf('Pet')))).not.toContain('declaredAt')
    expect(JSON.stringify(read(false))).not.toContain('declaredAt')
  })
})
