import { expectTypeOf } from 'vitest'
import { z } from 'zod'
import { _t, check, is, standard, type Infer, type Issue } from 'storeguard'
import type { StandardSchemaV1 } from '@standard-schema/spec'

export interface Item {
  sku: string
}

declare module 'storeguard' {
  interface Types {
    Item: Item
  }
}

declare const input: unknown
declare const maybe: string | null

expectTypeOf<Infer<'Item[]'>>().toEqualTypeOf<Item[]>()
expectTypeOf<Infer<'string|null'>>().toEqualTypeOf<string | null>()
expectTypeOf<Infer<'integer?'>>().toEqualTypeOf<number | undefined>()
expectTypeOf<Infer<'(Item | (string | Date)[])[] | null'>>().toEqualTypeOf<
  (Item | (string | Date)[])[] | null
>()
expectTypeOf<Infer<'Promise<Item | null> | boolean'>>().toEqualTypeOf<
  Promise<Item | null> | boolean
>()
expectTypeOf<Infer<'NotDeclared'>>().toBeUnknown()

expectTypeOf(_t('Item')(input)).toEqualTypeOf<Item>()
expectTypeOf(_t('Item')(JSON.parse(''))).toEqualTypeOf<Item>()
expectTypeOf(_t('Item')(new Response().json())).toEqualTypeOf<Promise<Item>>()
expectTypeOf(_t('Item').value(input)).toEqualTypeOf<Item>()
expectTypeOf([input].map(_t('Item'))).toEqualTypeOf<Item[]>()
expectTypeOf(_t('string')(maybe)).toEqualTypeOf<string>()
expectTypeOf(_t({ type: 'string' })(maybe)).toEqualTypeOf<string | null>()
expectTypeOf(_t(_t('Item'))(input)).toEqualTypeOf<Item>()
// A schema only gives its verdict, so the value keeps the type that it had going in.
expectTypeOf(_t(z.string().transform(Number))(input)).toEqualTypeOf<string>()

declare const abortable: Promise<unknown> & { abort(): void }
expectTypeOf(await _t('Item')(abortable)).toEqualTypeOf<Item>()
_t('Item')(abortable).abort()

declare function first<T>(this: Date, list: T[]): T
expectTypeOf(_t('Item')(first)).toEqualTypeOf<typeof first>()
expectTypeOf(_t.fn({ args: ['array'] })(first)).toEqualTypeOf<typeof first>()
expectTypeOf(_t.fn({})(URL)).toEqualTypeOf<typeof URL>()

if (is('Item[]', input)) expectTypeOf(input).toEqualTypeOf<Item[]>()
const parsed = JSON.parse('')
if (is('Item', parsed)) expectTypeOf(parsed).toEqualTypeOf<Item>()
if (is('string', maybe)) expectTypeOf(maybe).toEqualTypeOf<string>()
// A refusal may be for a constraint, so it must not rule out what was known.
declare const count: number
if (!is('integer', count)) expectTypeOf(count).toEqualTypeOf<number>()
if (!is({ minLength: 1 }, maybe)) expectTypeOf(maybe).toEqualTypeOf<string | null>()

expectTypeOf(check('Item', input)).toEqualTypeOf<Issue[]>()
expectTypeOf(standard('Item')).toEqualTypeOf<StandardSchemaV1<Item>>()

// @ts-expect-error: no such mode
_t.mode = 'off'
// @ts-expect-error: no such key
_t.fn({ return: 'Item' })
