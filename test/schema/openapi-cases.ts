// OpenAPI schemas in the styles of several generators. Each case is a type, a value and its lines.
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` })

const object = (properties, more = {}) => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
  ...more,
})
const extending = (parent, properties, more) => ({ allOf: [ref(parent), object(properties, more)] })
const string = { type: 'string' }
const integer = { type: 'integer' }
const by = (propertyName, more) => ({ discriminator: { propertyName, ...more } })

export const openApiCases = [
  {
    title: 'a required writeOnly property',
    openapi: '3.1.0',
    schemas: {
      Secret: { type: 'string', writeOnly: true },
      Login: object({ name: string, pin: ref('Secret') }),
      Base: { properties: { pin: { allOf: [ref('Secret')] } } },
      Member: { allOf: [ref('Base'), { required: ['pin', 'name'] }] },
      Strict: { required: ['pin'] },
      Marked: { allOf: [ref('Strict'), { properties: { pin: ref('Secret') } }] },
    },
    cases: [
      ['Login', {}, ['name: missing']],
      ['Member', {}, ['name: missing']],
      ['Marked', {}, []],
      ['Marked[] | null', [{}], []],
      ['Strict', {}, ['pin: missing']],
    ],
  },
  {
    title: 'a discriminator on a parent',
    schemas: {
      Vehicle: object({ type: string }, by('type')),
      Car: extending('Vehicle', { doors: integer }),
      Cab: extending('Car', { fare: integer }),
      Bike: extending('Vehicle', { gears: integer }),
      Van: { ...extending('Vehicle', { load: integer }), 'x-discriminator-value': 'van' },
      Garage: { properties: { parked: { allOf: [ref('Vehicle')], nullable: true } } },
      Ride: { oneOf: [ref('Car'), ref('Bike')] },
    },
    cases: [
      ['Vehicle', { type: 'Cab', doors: 4, fare: 1 }, []],
      ['Vehicle', { type: 'Vehicle' }, []],
      ['Vehicle', { type: 'Cab', doors: 4 }, ['fare: missing']],
      ['Vehicle', { type: 'van' }, ['load: missing']],
      [
        'Vehicle',
        { type: 'Boat' },
        ['type: expected "Car", "Cab", "Bike", "van" or "Vehicle", got "Boat"'],
      ],
      ['Car', { type: 'Cab', doors: 4 }, ['fare: missing']],
      ['Car', { type: 'car', doors: 4 }, []],
      ['Garage', { parked: { type: 'Bike' } }, ['parked.gears: missing']],
      ['Ride', { type: 'Car', doors: 4, gears: 5 }, []],
      ['Ride', { type: 'Car', gears: 5 }, ['doors: missing. It has "gears", which Car does not.']],
      ['Ride', { type: 'Cab', doors: 4 }, ['fare: missing']],
      ['Ride', { type: 'car', doors: 4, gears: 5 }, []],
    ],
  },
  {
    title: 'a mapping on a parent, and another inside allOf',
    schemas: {
      Shape: object(
        { kind: string },
        by('kind', { mapping: { round: 'Round', box: ref('Box').$ref } }),
      ),
      Round: extending('Shape', {}, by('kind', { mapping: { ring: 'Ring' } })),
      Ring: extending('Round', { hole: integer }),
      Box: extending('Shape', { side: integer }),
      Either: { oneOf: [ref('Round'), ref('Box')] },
    },
    cases: [
      ['Shape', { kind: 'ring' }, ['hole: missing']],
      ['Round', { kind: 'round' }, []],
      ['Round', { kind: 'ring' }, ['hole: missing']],
      ['Either', { kind: 'box', side: 1 }, []],
      ['Either', { kind: 'star' }, ['kind: expected "round", "ring" or "box", got "star"']],
    ],
  },
  {
    title: 'tags that are no strings, and unions of unions',
    openapi: '3.1.0',
    schemas: {
      Done: object({ ok: { type: 'boolean' }, data: string }),
      Failed: object({ ok: { const: false }, error: string }),
      Result: {
        oneOf: [ref('Done'), ref('Failed')],
        ...by('ok', { mapping: { True: 'Done', False: 'Failed' } }),
      },
      Black: object({ pet: { const: 'cat' }, color: { const: 'black' }, spots: integer }),
      White: object({ pet: { const: 'cat' }, color: { const: 'white' } }),
      Dog: object({ pet: { const: 'dog' } }),
      Pet: {
        oneOf: [{ oneOf: [ref('Black'), ref('White')], ...by('color') }, ref('Dog')],
        ...by('pet', { mapping: { cat: { oneOf: [ref('Black'), ref('White')] }, dog: 'Dog' } }),
      },
      Flat: { oneOf: [ref('Black'), ref('White'), ref('Dog')], ...by('pet') },
      Mail: object({ via: string, to: string }),
      Text: object({ via: string }),
      Call: object({ via: string }),
      Written: { oneOf: [ref('Mail'), ref('Text')], ...by('via', { mapping: { mail: 'Mail' } }) },
      Message: { oneOf: [ref('Written'), ref('Call')], ...by('via') },
    },
    cases: [
      ['Result', { ok: true, data: '' }, []],
      ['Result', { ok: false }, ['error: missing']],
      ['Pet', { pet: 'cat', color: 'white' }, []],
      ['Pet', { pet: 'cat', color: 'black' }, ['spots: missing']],
      ['Flat', { pet: 'cat', color: 'white' }, []],
      ['Message', { via: 'Text' }, []],
      ['Message', { via: 'mail' }, ['to: missing']],
    ],
  },
  {
    title: 'a defaultMapping',
    openapi: '3.2.0',
    schemas: {
      Cat: object({ lives: integer }),
      Other: object({ name: string }),
      Pet: { oneOf: [ref('Cat'), ref('Other')], ...by('kind', { defaultMapping: 'Other' }) },
      Event: by('kind', { defaultMapping: 'Unknown' }),
      Unknown: extending('Event', { raw: string }),
    },
    cases: [
      ['Pet', { name: 'Rex' }, []],
      ['Pet', { kind: 'Fish', lives: 1 }, ['name: missing']],
      ['Pet', { kind: 'Cat', name: 'Tom' }, ['lives: missing']],
      ['Event', { kind: 'new', raw: '' }, []],
      ['Event', {}, ['raw: missing']],
    ],
  },
  {
    title: 'names with type arguments',
    schemas: {
      'Page<User>': object({ users: integer }),
      'Map«string,List«int»»': { type: 'object' },
      'Page[Item]': object({ items: integer }),
      Page: string,
    },
    cases: [
      ['Page<User>', {}, ['users: missing']],
      ['Page<User>[] | null', [{}], ['0.users: missing']],
      ['Map«string,List«int»»?', {}, []],
      ['Page[Item]', {}, ['items: missing']],
      ['Page[]', ['a'], []],
    ],
  },
]
