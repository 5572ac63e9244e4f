import call from './cases/calls.js'
import { action, field, loop, tracked } from './cases/stores.js'
import { list, loading, violation } from './cases/values.js'

const atMost = (name, limit, ratio) => ({
  name,
  target: `≤ ${limit}`,
  ratio,
  holds: (value) => value <= limit,
})
const atLeast = (name, limit, ratio) => ({
  name,
  target: `≥ ${limit}`,
  ratio,
  holds: (value) => value >= limit,
})

/** Each kind of work, with its contenders and the ratios that it is held to. */
export const works = {
  call: {
    title: 'A call with two arguments and a result, 50 functions alive',
    cases: call,
    inBrowser: true,
    targets: [
      atLeast('zod / storeguard', 4, (t) => t.zod / t.storeguard),
      atMost('storeguard / arktype', 1.3, (t) => t.storeguard / t.arktype),
      atMost('bypass - bare, ns', 10, (t) => t['storeguard, bypass'] - t.bare),
    ],
  },
  list: {
    title: 'A list of 1,000 objects',
    cases: list,
    targets: [atMost('storeguard / hand-written', 1.35, (t) => t.storeguard / t['hand-written'])],
  },
  action: {
    title: 'A Pinia action with checked arguments and result',
    cases: action,
    inBrowser: true,
    targets: [atMost('storeguard / bare', 1.2, (t) => t.storeguard / t.bare)],
  },
  field: {
    title: 'A one-field action on 10,000 rows, default options',
    cases: field,
    inBrowser: true,
    targets: ['', ', after filter'].map((variant) =>
      atLeast(
        `$subscribe / storeguard${variant}`,
        100,
        (t) => t[`$subscribe and zod${variant}`] / t[`storeguard${variant}`],
      ),
    ),
  },
  tracked: {
    title: 'The same with track: Infinity, in throw mode',
    cases: tracked,
    inBrowser: true,
    targets: [atMost('100,000 / 1,000 rows', 4, (t) => t['100,000 rows'] / t['1,000 rows'])],
  },
  loop: {
    title: 'A loop of 10,000 actions that each add a row',
    cases: loop,
    inBrowser: true,
    targets: [
      atMost('storeguard / bare', 10, (t) => t.storeguard / t.bare),
      atMost('40,000 / 10,000 rows', 5, (t) => t['storeguard, 40,000 rows'] / t.storeguard),
    ],
  },
  violation: {
    title: 'A repeated violation in warn mode',
    cases: violation,
    targets: [
      atLeast('zod / storeguard', 1, (t) => t.zod / t.storeguard),
      atMost('ignored / repeated', 1, (t) => t['storeguard, ignored'] / t.storeguard),
    ],
  },
  loading: {
    title: 'Loading a document and checking one value',
    cases: loading,
    targets: [atMost('2,000 / 20 schemas', 2, (t) => t['2,000 schemas'] / t['20 schemas'])],
  },
}
