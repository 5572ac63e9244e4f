// Every type is tried with every value. The compiler says which pairs fit.

export const DECLARATIONS = `
import { computed, markRaw, reactive, readonly, ref, shallowRef, defineComponent } from 'vue'
import type { Component, ComputedRef, DeepReadonly, MaybeRefOrGetter, Raw, Ref, ShallowReactive, UnwrapRef } from 'vue'
export interface User { id: number; name: string; email?: string }
export interface Admin extends User { level: 1 | 2 }
export interface Tree { value: number; children: Tree[] }
export interface Page<T> { items: T[]; next?: Page<T> }
export interface Nest<T> { value: T; next?: Nest<T[]> }
export type Grow<T> = T | Grow<T[]>[]
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json }
export type Nested = Nested[]
export type Shape = { kind: 'circle'; radius: number } | { kind: 'square'; side: number }
export type Status = 'idle' | 'busy'
export type MaybeStatus = 'on' | 'off' | null
export type Id = string & { readonly __brand: 'Id' }
export declare const mark: unique symbol
export type Verified = User & { readonly [mark]: true }
export type Checked = User & { readonly _checked: true }
export type Either = { a: string; b?: never } | { a?: never; b: number }
export type DeepPartial<T> = { [K in keyof T]?: T[K] extends object ? DeepPartial<T[K]> : T[K] }
export enum Color { Red = 'red', Green = 'green' }
export enum Flag { A = 1, B = 2 }
export enum Mixed { No = 0, Yes = 'yes' }
export class Point { x = 1; y = 2 }
export class Empty {}
export class Account { #id = 1; get id() { return this.#id } get name() { return 'a' } }
export class Logger { static log() {} }
export class List extends Array<boolean> {}
export class Pin { lat = 0; constructor(public lng = 0) {} }
export interface Scores extends Array<number> {}
export interface Column<T> extends ReadonlyArray<T> {}
export interface Prices extends Map<string, number> {}
export const cycle: Tree = { value: 1, children: [] }
cycle.children.push(cycle)
export const anyNumber: number = 7
`

/** The guard must agree with the compiler on these, both ways. */
export const EXACT_TYPES = String.raw`
string
number
boolean
bigint
symbol
true
'idle'
1 | 2
-1
Status
Status | null
MaybeStatus
string | undefined
string | number | null
object
{}
Object
unknown
any
Date
RegExp
string[]
readonly number[]
(string | number)[]
unknown[]
number[][]
User[]
Nested
[string, number]
[string, number?]
readonly [number, ...number[]]
[]
User
User | null
Admin
User & { level: number }
Pick<User, 'id'>
Omit<User, 'name'>
Required<User>
Readonly<User>
Raw<User>
UnwrapRef<User>
Tree
Page<User>
Page<string>
Shape
Shape[]
{ name: string }
{ a: string | null }
{ 'a/b~c': number }
Record<Status, number>
Map<string, number>
ReadonlyMap<string, User>
Set<string>
ReadonlySet<number>
keyof User
User['id']
Exclude<Status, 'idle'>
Point
Pin
Pin[]
Scores
Column<string>
Prices
{ title: string } & { _id: string }
{ title: string } & { __typename: 'Post' }
{ title: string } & { brand: string }
{ _brandId: number }
`
  .trim()
  .split('\n')
  .concat(
    '`user-${string}`',
    '`${number}px`',
    '`order-${number}`',
    '`#${bigint}`',
    '`a.${string}(${Status})`',
  )

/** For these, the guard may let through what the compiler refuses. */
export const LENIENT_TYPES = String.raw`
null
undefined
void
1n
Id
Verified
Checked
Color
Color.Red
Flag
Flag | null
Mixed
Json
Either
Nest<number>
Grow<number>
Partial<User>
DeepPartial<Tree>
DeepReadonly<Tree>
ShallowReactive<User>
{ a: undefined }
{ a: string | undefined }
{ a: unknown }
{ a: void }
{ length: number }
{ 0: string; length: 2 }
{ size: number }
{ toString(): string }
{ toFixed(): string }
{ valueOf(): number }
{ constructor: Function }
{ log(): void }
{ message: string }
{ value: number }
{ count: number }
{ count: Ref<number> }
UnwrapRef<{ count: Ref<number> }>
{ then(done: (value: number) => void): void }
{ (): void; id: number }
{ [index: number]: string }
{ [key: string]: number | string; id: number }
Record<string, number>
Record<string, unknown>
Record<string, any>
Record<string, never>
Record<number, User>
Record<Id, number>
Record<symbol, number>
Record<PropertyKey, number>
Partial<Record<Status, number>>
[...string[], number]
[string, ...number[], boolean]
string[] & { 0: string }
never[]
ArrayLike<string>
Iterable<string>
Uppercase<string>
() => void
(value: number) => string
Function
new () => Point
typeof Point
Promise<number>
PromiseLike<number>
Promise<void> | void
Empty
Account
List
Error
URL
Uint8Array
WeakMap<object, number>
Readonly<Date>
Map<User, Set<string>>
Component
Ref<number>
ComputedRef<number>
Readonly<Ref<number>>
MaybeRefOrGetter<number>
`
  .trim()
  .split('\n')
  .concat('{ [key: `data-${string}`]: number }', '{ [key: `${number}px`]: string }')

export const VALUES = String.raw`
''
'idle'
'on'
'id'
'A'
'user-1'
'12px'
' 0x1Fpx'
'-1.5e3px'
'px'
'abcpx'
'order-abc'
'order-1-2'
'order-1e3'
'order-.5'
'#12'
'#1.5'
'a.\n(idle)'
'ax(idle)'
'x' as Id
0
1
-1
2.5
anyNumber
Infinity
-Infinity
1n
true
false
null
undefined
Symbol()
Color.Red
Flag.A
Flag.A | Flag.B
Mixed.Yes
[]
[[]]
['a']
['a', 'b']
['a', 1]
['a', 1, 2, true]
['a', 'b', 1]
[1]
[1, 2, Infinity]
[[1], [2]]
[null]
[undefined]
[{ id: 1, name: 'a' }]
[{ id: 1 }]
[{ kind: 'circle', radius: 1 }]
new List(true, false)
{}
{ id: 1 }
{ id: 1, name: 'a' }
{ id: '1', name: 'a' }
{ id: 1, name: null }
{ id: 1, name: 'a', email: undefined }
{ id: 1, name: 'a', email: 'e', extra: [] }
{ id: 1, name: 'a', email: 5 }
{ id: 1, name: 'a', level: 2 }
{ id: 1, name: 'a', level: 3 }
{ id: 1, name: 'a' } as Verified
{ id: 1, name: 'a' } as Checked
Object.freeze({ id: 1, name: 'a' })
markRaw({ id: 1, name: 'a' })
reactive({ id: ref(1), name: computed(() => 'a') })
readonly({ id: 1, name: 'a' })
{ a: 'x' }
{ a: null }
{ a: undefined }
{ b: 1 }
{ 'a/b~c': 1 }
{ 'data-a': 1, other: 'x' }
{ '1px': 'a', 'apx': 1 }
{ idle: 1, busy: 2 }
{ idle: 1 }
{ 0: 'a', length: 2 }
{ 1: { id: 1, name: 'a' }, other: true }
{ kind: 'circle', radius: 1 }
{ kind: 'square', radius: 1 }
{ kind: 'square', side: 1, radius: 'x' }
{ value: 1, children: [{ value: 2, children: [] }] }
{ value: 1, children: [{ value: '2', children: [] }] }
cycle
{ value: 1, next: { value: [1], next: { value: [[1]], next: { value: [[[1]]], next: { value: [[[[1]]]] } } } } }
{ items: [] }
{ items: ['a'], next: { items: ['b'] } }
{ items: ['a'], next: { items: [1] } }
{ items: [{ id: 1, name: 'a' }] }
{ x: 1, y: 2 }
{ x: 1, y: '2' }
{ lat: 1, lng: 2 }
{ lat: 1 }
[{}]
[{ lat: 'north', lng: 2 }]
[new Pin()]
{ title: 'a' }
{ title: 'a', _id: 'b', __typename: 'Post', brand: 'c', _brandId: 1 }
{ '-1': 2 }
{ '0.5': 2 }
{ '01': 2, '1.0': 2, '-0': 2 }
{ count: 1 }
{ count: ref(1) }
reactive({ count: ref(1) })
{ log() {} }
{ then(done: (value: number) => void) { done(1) } }
new Point()
new Account()
Point
Logger
new Date()
new Date('invalid')
/a/
new Error('a')
new URL('https://example.com')
new Uint8Array(1)
new WeakMap<object, number>()
new Map([['a', 1]])
new Map([[1, 1]])
new Map([['a', { id: 1, name: 'a' }]])
reactive(new Map([['a', 1]]))
new Set(['a'])
new Set([1])
() => {}
() => 'a'
() => 1
Object.assign(() => {}, { id: 1 })
Promise.resolve(1)
ref(1)
shallowRef(1)
computed(() => 1)
defineComponent({})
`
  .trim()
  .split('\n')
