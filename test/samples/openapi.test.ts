import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { is } from 'storeguard'
import { lines, quietGuard } from '../support/guards.js'

const author = { username: 'author', bio: '', image: '', following: false }
const stamps = { createdAt: '2030-01-01T00:00:00Z', updatedAt: '2030-01-01T00:00:00Z' }
const login = { email: 'a@example.com', password: 'long enough' }

/** Per schema: a good instance, then a key and a value that spoil it. */
const instances = {
  'petstore.openapi.yaml': {
    Order: [{ id: 1, quantity: 2, shipDate: stamps.createdAt, status: 'placed' }, 'status', 'lost'],
    Category: [{ id: 1, name: 'dogs' }, 'id', 1.5],
    User: [{ username: 'a', userStatus: 1 }, 'userStatus', 2 ** 40],
    Tag: [{ name: 'small' }, 'name', null],
    Pet: [{ name: 'a', photoUrls: [], tags: [{ id: 1 }], category: {} }, 'photoUrls', undefined],
    ApiResponse: [{ code: 200, type: 'ok' }, 'code', '200'],
  },
  'realworld.openapi.yml': {
    LoginUser: [login, 'password', 5],
    NewUser: [{ ...login, username: 'a' }, 'username', undefined],
    User: [{ ...author, email: login.email, token: 't' }, 'token', null],
    UpdateUser: [{ bio: 'b' }, 'bio', 5],
    Profile: [author, 'following', 'no'],
    Article: [
      {
        slug: 's',
        title: 't',
        description: '',
        body: '',
        tagList: [],
        ...stamps,
        favorited: true,
        favoritesCount: 0,
        author,
      },
      'createdAt',
      'today',
    ],
    NewArticle: [{ title: 't', description: '', body: '' }, 'tagList', 'a'],
    UpdateArticle: [{ title: 't' }, 'body', []],
    Comment: [{ id: 1, ...stamps, body: '', author }, 'author', 'a'],
    NewComment: [{ body: '' }, 'body', undefined],
    GenericErrorModel: [{ errors: { body: ['empty'] } }, 'errors', []],
  },
}

describe.each(Object.entries(instances))('%s', (file, cases) => {
  const document = parse(readFileSync(join(process.env.SAMPLES, file), 'utf8'))
  const guard = quietGuard()
  guard.load(document)

  test.each(Object.keys(document.components.schemas))(
    '%s judges instances, with no complaint',
    (name) => {
      const [good, key, bad] = cases[name]
      guard(name)(good)
      expect(guard.violations()).toEqual([])
      expect(is(guard(name), good)).toBe(true)
      expect(lines(guard(name), { ...good, [key]: bad })).toEqual([
        expect.stringMatching(`^${key}: `),
      ])
    },
  )
})
