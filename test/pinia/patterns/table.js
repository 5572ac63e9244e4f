// Ways in which actions overlap, nest and call back. This runs in Node, in browsers and minified.
//
// In each pattern the number `n` or a member of `list` may be spoilt. `play` starts the calls, each
// under a label. `guilty` is the label of the call that broke the state, and `names` are the actions
// that a report may name. `knownBy` lists the evidence with which that call must throw and be named.
// With `isSilent` nothing may be reported.
import { nextTick, ref, watch } from 'vue'

const later = () => new Promise((resolve) => setTimeout(resolve))
const reply = (value) => later().then(() => value)

async function busy(work) {
  await later()
  await work()
}

function debounce(work) {
  return function (...args) {
    setTimeout(() => work.apply(this, args))
  }
}

const SYNC = ['sync']
const LAST_STEP = ['this', 'awaiter', 'last step']

const optionsActions = ({ useOwn, useOther }) => ({
  set(value) {
    this.n = value
  },
  clear() {
    this.n = null
  },
  async load(source) {
    this.n = await source
  },
  async append(source) {
    const value = await source
    this.list.push(value)
  },
  async loadThenWait(source) {
    this.n = await source
    await later()
  },
  async loadBySet(source) {
    const value = await source
    this.set(value)
  },
  async loadByPatch(source) {
    const n = await source
    this.$patch({ n })
  },
  chain(source) {
    return source.then((value) => (this.n = value))
  },
  all(source) {
    return Promise.all([later(), source.then((value) => (this.n = value))])
  },
  async wrapped(source) {
    await busy(async () => (this.n = await source))
  },
  async fetch(source) {
    await source
    return this.list.length
  },
  idle(source) {
    // Neither this comment nor the next line may matter: set, n, clear.
    return source.then(() => 'set n clear')
  },
  async copy(source) {
    await source
    this.list = [...this.list]
  },
  async passInWrapper() {
    return busy(async () => {
      await later()
      this.clear()
      this.set(1)
    })
  },
  passInTimer() {
    return new Promise((resolve) =>
      setTimeout(() => {
        this.clear()
        this.$patch({ list: [] })
        resolve(this.set(1))
      }),
    )
  },
  passWithoutThis: () =>
    later().then(() => {
      useOwn().clear()
      useOwn().set(1)
    }),
  passViaOther() {
    useOther().relay(null)
    this.n = 1
  },
  passDebounced: debounce(function () {
    this.clear()
    this.set(1)
  }),
  setDebounced: debounce(function (value) {
    this.n = value
  }),
  async waitForRender() {
    await nextTick()
  },
})

const setupActions = ({ useOwn, useOther, action, n, list }) => {
  const set = action((value) => void (n.value = value), 'set')
  const clear = action(() => void (n.value = null), 'clear')
  const helperLoad = action(async (source) => void (n.value = await source), 'helperLoad')
  async function load(source) {
    n.value = await source
  }
  async function fetch(source) {
    await source
    return list.value.length
  }
  const append = async (source) => {
    const value = await source
    list.value.push(value)
  }
  return {
    set,
    clear,
    load,
    fetch,
    append,
    helperLoad,
    startHelper: () => void helperLoad(reply(1)),
    async loadThenWait(source) {
      n.value = await source
      await later()
    },
    async loadBySet(source) {
      set(await source)
    },
    async loadByPatch(source) {
      const value = await source
      useOwn().$patch({ n: value })
    },
    chain: (source) => source.then((value) => (n.value = value)),
    all: (source) => Promise.all([later(), source.then((value) => (n.value = value))]),
    async wrapped(source) {
      await busy(async () => (n.value = await source))
    },
    idle: (source) => source.then(() => 'set n clear'),
    async copy(source) {
      await source
      list.value = [...list.value]
    },
    async passInWrapper() {
      return busy(async () => {
        await later()
        clear()
        set(1)
      })
    },
    passInTimer: () =>
      new Promise((resolve) =>
        setTimeout(() => {
          clear()
          resolve(set(1))
        }),
      ),
    passWithoutThis: () =>
      later().then(() => {
        useOwn().clear()
        useOwn().set(1)
      }),
    passViaOther() {
      useOther().relay(null)
      n.value = 1
    },
    passDebounced: debounce(() => {
      n.value = null
      set(1)
    }),
    setDebounced: debounce((value) => (n.value = value)),
    async waitForRender() {
      await nextTick()
    },
  }
}

const guard = { state: { n: 'number', list: 'number[]' } }

/** For each kind of store, the arguments of `defineStore` after the id. */
export const definitions = {
  options: (stores) => [
    { state: () => ({ n: 0, list: [] }), actions: optionsActions(stores), guard },
  ],
  setup: (stores) => [
    ({ action }) => {
      const state = { n: ref(0), list: ref([]) }
      return { ...state, ...setupActions({ ...stores, ...state, action }) }
    },
    { guard },
  ],
}

/** An unguarded store that works on the guarded one. Its `fetch` has a namesake there. */
export const otherStore = ({ useOwn }) => ({
  actions: {
    relay: (value) => useOwn().set(value),
    async fetch(source, write) {
      await source
      write(useOwn())
    },
  },
})

/** A lone call that is given a bad reply. */
const badReply = (name, knownBy, more) => ({
  play: ({ store, call }) => call(name, () => store[name](reply('x'))),
  guilty: name,
  names: [name],
  knownBy,
  ...more,
})

const silent = (name) => ({
  play: ({ store, call }) => call(name, () => store[name]()),
  isSilent: true,
})

/** Something that is no action spoils the state, while `name` waits for the promise that it is given. */
const meanwhile = (name, spoil) => ({
  async play({ store, call }) {
    const gate = later()
    spoil(store, gate)
    call(name, () => store[name](gate))
  },
})

/** Two calls resume in one round of microtasks. */
const overlap = (calls, expected) => ({
  play({ store, call }) {
    const gate = later()
    for (const [label, name, value] of calls) call(label, () => store[name](gate.then(() => value)))
  },
  ...expected,
})

/** A synchronous action spoils the state, while `name` has been waiting since an earlier tick. */
const badSetDuring = (name) => ({
  async play({ store, call }) {
    call(name, () => store[name](later().then(later)))
    await later()
    call('set', () => store.set('x'))
  },
  guilty: 'set',
  names: ['set'],
  knownBy: ['awaiter'],
})

export const patterns = {
  'a synchronous action': {
    play: ({ store, call }) => call('set', () => store.set('x')),
    guilty: 'set',
    names: ['set'],
    knownBy: SYNC,
  },
  'a reply that is assigned': badReply('load', LAST_STEP),
  'a reply that is pushed': badReply('append', ['awaiter', 'last step']),
  'a reply that is assigned before another await': badReply('loadThenWait', ['this', 'awaiter']),
  'a reply that is given to another action': badReply('loadBySet', LAST_STEP, {
    names: ['loadBySet', 'set'],
  }),
  'a reply that is patched in': badReply('loadByPatch', LAST_STEP),
  'a reply in a then callback': badReply('chain', ['this', 'awaiter']),
  'a reply inside Promise.all': badReply('all', ['this']),
  'a reply inside a wrapper': badReply('wrapped', ['this']),
  'a reply in an action made by action()': badReply('helperLoad', ['awaiter'], { only: 'setup' }),

  'inner actions in a wrapper pass through a bad state': silent('passInWrapper'),
  'inner actions in a timer pass through a bad state': silent('passInTimer'),
  'inner actions on useStore() pass through a bad state': silent('passWithoutThis'),
  "another store's action passes through a bad state": silent('passViaOther'),
  'a debounced action passes through a bad state': silent('passDebounced'),

  'a debounced write while another action waits': {
    play({ store, call }) {
      call('fetch', () => store.fetch(later().then(later)))
      call('setDebounced', () => store.setDebounced('x'))
    },
    names: ['setDebounced'],
  },
  'the writer resumes before an idle action': overlap(
    [
      ['load', 'load', 'x'],
      ['fetch', 'fetch'],
    ],
    { guilty: 'load', names: ['load'], knownBy: LAST_STEP },
  ),
  'the writer resumes after an idle action': overlap(
    [
      ['fetch', 'fetch'],
      ['load', 'load', 'x'],
    ],
    { guilty: 'load', names: ['load'], knownBy: LAST_STEP },
  ),
  'two calls of one action, of which the first is bad': overlap(
    [
      ['bad', 'append', 'x'],
      ['good', 'append', 1],
    ],
    { guilty: 'bad', names: ['append'], knownBy: ['awaiter'] },
  ),
  'two calls of one action, of which the second is bad': overlap(
    [
      ['good', 'load', 1],
      ['bad', 'load', 'x'],
    ],
    { guilty: 'bad', names: ['load'], knownBy: ['this', 'awaiter'] },
  ),
  'an action copies the list that another has just spoilt': overlap(
    [
      ['append', 'append', 'x'],
      ['copy', 'copy'],
    ],
    { guilty: 'append', names: ['append'] },
  ),

  'a form writes while an async action waits': meanwhile('fetch', (store) =>
    setTimeout(() => (store.n = 'x')),
  ),
  'a form writes just before an action resumes': meanwhile('fetch', (store, gate) =>
    gate.then(() => store.list.push('x')),
  ),
  'a form writes just before a then callback': meanwhile('idle', (store, gate) =>
    gate.then(() => (store.n = 'x')),
  ),
  'a form writes just before an action copies the list': meanwhile('copy', (store, gate) =>
    gate.then(() => store.list.push('x')),
  ),
  "a handler with the action's name writes while it waits": {
    async play({ store, call }) {
      call('fetch', () => store.fetch(later().then(later).then(later)))
      const component = {
        async fetch() {
          await later()
          store.n = 'x'
        },
      }
      await component.fetch()
    },
  },
  'the work that an action awaits is not its own': {
    play({ store, call }) {
      const work = later().then(() => (store.n = 'x'))
      call('fetch', () => store.fetch(work))
    },
  },
  'a watcher writes while an action awaits the render': {
    play({ store, call }) {
      const trigger = ref(0)
      watch(trigger, () => (store.n = 'x'))
      trigger.value++
      call('waitForRender', () => store.waitForRender())
    },
  },
  "another store's namesake writes as both resume": {
    play({ store, other, call }) {
      const gate = later()
      call('other', () => other.fetch(gate, (own) => (own.n = 'x')))
      call('fetch', () => store.fetch(gate))
    },
  },
  "another store's namesake calls a bad action as both resume": {
    play({ store, other, call }) {
      const gate = later()
      call('other', () => other.fetch(gate, (own) => own.set('x')))
      call('fetch', () => store.fetch(gate))
    },
    guilty: 'other',
    names: ['set'],
    knownBy: ['awaiter'],
  },
  'a bad action while an async one waits': badSetDuring('fetch'),
  'a bad action while a then callback waits': badSetDuring('idle'),
  'a bad action right after an async one has started': {
    play({ store, call }) {
      call('fetch', () => store.fetch(later()))
      call('set', () => store.set('x'))
    },
    guilty: 'set',
    names: ['set'],
    knownBy: SYNC,
  },
  'a bad action right after an inner action() has started': {
    play({ store, call }) {
      call('startHelper', () => store.startHelper())
      call('set', () => store.set('x'))
    },
    only: 'setup',
    guilty: 'set',
    names: ['set'],
    knownBy: SYNC,
  },
}
