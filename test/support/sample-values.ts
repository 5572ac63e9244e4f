import fc from 'fast-check'

const key = fc.constantFrom(
  'name',
  'nmae',
  'age',
  'born',
  'mail',
  'kind',
  'pin',
  'tags',
  'a',
  'toString',
  '__proto__',
)
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      null,
      true,
      0,
      1,
      -1,
      2.25,
      2 ** 40,
      '',
      'a',
      'cat',
      'dog',
      'date',
      '2024-02-30T00:00:00Z',
    ),
    fc.array(tie('value'), { maxLength: 3 }),
    { weight: 2, arbitrary: fc.dictionary(key, tie('value'), { maxKeys: 4 }) },
  ),
}))

/** Code for an app, which declares `values`: random JSON, and what JSON cannot hold. */
export const SAMPLE_VALUES = `
import { reactive, ref } from 'vue'
const plain = JSON.parse(${JSON.stringify(JSON.stringify(fc.sample(value, { seed: 7, numRuns: 250 })))})
const cycle = { age: 0.2, tags: [] }
cycle.tags.push(cycle)
const values = [...plain, cycle, [cycle, cycle], undefined, NaN, new Date(0), new Map(), Array(2), { name: 'rex' },
  reactive([{ name: ref('rex') }, { name: ref(1) }]), [reactive({ name: ref(1) }), { name: ref('rex') }],
  [{ get name() { throw new Error('unreadable') } }]]
`
