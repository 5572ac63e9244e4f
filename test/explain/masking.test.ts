import { describe, expect, onTestFinished, test } from 'vitest'
import { check } from 'storeguard'
import { sentenceDraft } from '../../src/report/draft.js'
import { originTracking } from '../../src/report/origin.js'
import { quietGuard, violationOf } from '../support/guards.js'

const JWT = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.hunter2'
const shows = (...args) => JSON.stringify(violationOf(...args)).includes('hunter2')

describe('secrets', () => {
  test.each([
    'password',
    'newPassword',
    'ACCESS_TOKEN',
    'client-secret',
    'Authorization',
    'x-api-key',
    'X_API_KEY',
    'APIkey',
    'userpassword',
    'PASSword',
    'password2',
    'passwordConfirmation',
    'tokens',
    'tokenData',
    'tokensByType',
    'rememberToken',
    'secretAnswer',
    'pwd',
    'otp',
    'OTPCode',
    'cvv',
    'pin',
    'smtpPass',
    'sessionId',
    'ssn',
    'userSSN',
    'social_security_number',
    'cardNo',
    'recovery_codes',
  ])('under %s are masked, at fault or not, at any depth', (key) => {
    expect(shows('string', { user: { [key]: 'hunter2' } })).toBe(false)
    expect(shows('string', new Map([[key, ['hunter2']]]))).toBe(false)
    expect(shows({ object: { [key]: { array: 'number' } } }, { [key]: ['hunter2'] })).toBe(false)
    expect(
      check({ object: { [key]: { enum: ['hunter3'] } } }, { [key]: 'hunter2' })[0].message,
    ).toBe('expected "hunter3", got a string (masked)')
  })

  test.each([[{ writeOnly: true }], [{ format: 'password' }]])(
    'marked %j are masked, also behind a union',
    (mark) => {
      const pin = { ...mark, minLength: 9 }
      expect(shows(pin, 'hunter2')).toBe(false)
      expect(
        shows({ anyOf: ['null', { array: { object: { word: mark, n: 'null' } } }] }, [
          { word: 'hunter2', n: 1 },
        ]),
      ).toBe(false)
    },
  )

  test('compared through $data are not quoted', () => {
    expect(
      shows(
        { object: { again: { const: { $data: '1/password' } } } },
        { password: 'hunter2', again: 'x' },
      ),
    ).toBe(false)
    const limit = { object: { n: { maximum: { $data: '1/secret' } } } }
    expect(JSON.stringify(violationOf(limit, { secret: 424242, n: 999999 }))).not.toContain(
      '424242',
    )
  })

  test('are masked as the bare argument of a function that is named for them', () => {
    const guard = quietGuard()
    guard.fn({ name: 'auth.setToken', args: [{ minLength: 9 }] })(() => {})('hunter2')
    expect(guard.violations()[0].value).toEqual(['‹masked›'])
    expect(guard.violations()[0].message).not.toContain('hunter2')
  })

  test('are masked as an argument whose parameter is named for them, and in unparsed JSON', () => {
    const guard = quietGuard()
    const login = guard.fn({ args: ['object', 'string', 'boolean'] })(
      ({ a, b }, password, remember) => [a, b, password, remember],
    )
    login({}, 'hunter2', 'yes')
    expect(guard.violations()[0].value).toEqual([{}, '‹masked›', 'yes'])
    expect(shows('object', '{ "password": "hunter2" }')).toBe(false)
  })

  test('`redact` adds keys, and `false` turns masking off', () => {
    expect(shows('string', { myIban: 'hunter2' })).toBe(true)
    expect(shows('string', { myIban: 'hunter2', token: 'hunter2' }, { redact: ['IBAN'] })).toBe(
      false,
    )
    expect(shows('string', { vat: 'hunter2' }, { redact: [/^vat$/g] })).toBe(false)
    expect(shows('string', { password: 'hunter2' }, { redact: false })).toBe(true)
  })
})

describe('a key that only sounds secret', () => {
  test.each([
    'tokenCount',
    'showPassword',
    'secretary',
    'cookieConsent',
    'max_tokens',
    'TOKEN_EXPIRES_AT',
    'passwordMinLength',
    'tokenizer',
    'footprint',
    'pinned',
    'passengers',
  ])('such as %s is shown', (key) => {
    const { message, value } = violationOf({ object: { [key]: 'number' } }, { [key]: '12' })
    expect(message).toContain('got "12"')
    expect(value).toEqual({ [key]: '12' })
  })

  test('shows the result of a getter, but not what a function of that name is given', () => {
    const guard = quietGuard()
    guard('number', 'chat.tokenCount')('12')
    guard.fn({ name: 'auth.isTokenValid', args: ['number'] })(() => {})('hunter2')
    expect(guard.violations().map(({ value }) => value)).toEqual(['12', ['‹masked›']])
  })

  test('is shown if `unmask` names all of it, while secrets inside stay masked', () => {
    const value = { design_tokens: { gap: 4, token: 'a', note: JWT }, designTokensKey: 'b' }
    expect(violationOf('string', value, { unmask: ['designTokens'] }).value).toEqual({
      design_tokens: { gap: 4, token: '‹masked›', note: '‹masked›' },
      designTokensKey: '‹masked›',
    })
    expect(() => quietGuard({ unmask: 'token' })).toThrow('"unmask" must be a list of keys')
  })
})

describe('a secret under any key', () => {
  test.each([
    [JWT, '‹masked›'],
    [`/reset/${JWT}/done`, '/reset/‹masked›/done'],
    ['Bearer hunter2', 'Bearer ‹masked›'],
    [`Basic ${btoa('ann:hunter2')}`, 'Basic ‹masked›'],
    ['/a?page=2&access_token=hunter2&b=1', '/a?page=2&access_token=‹masked›&b=1'],
    ['/login?next=%2Fa%3Ftoken%3Dhunter2', '/login?next=%2Fa%3Ftoken%3D‹masked›'],
    ['/back#code=hunter2', '/back#code=‹masked›'],
    ['postgres://ann:hun@ter2@db/main', 'postgres://‹masked›@db/main'],
    ['user=ann password="hunter2 too" x=1', 'user=ann password=‹masked› x=1'],
    ['Accept: */*\nCookie: a=hunter2; b=1\nHost: x', 'Accept: */*\nCookie: ‹masked›\nHost: x'],
    ['-----BEGIN RSA PRIVATE KEY-----\nhunter2', '‹masked›'],
    [`key ${'sk_live'}_hunter2hunter2`, 'key ‹masked›'],
    [JSON.stringify({ body: JSON.stringify({ password: 'hunter2' }) }), '‹masked›'],
  ])('is known by its shape in %j', (text, masked) => {
    const { message, value } = violationOf({ object: { note: 'number' } }, { note: text })
    expect(value).toEqual({ note: masked })
    expect(message).toContain('got a string (masked)')
    expect(violationOf('number', text, { redact: false }).value).toBe(text)
  })

  test.each([
    'Basic plan',
    'https://example.com/@ann?page=2&tokenCount=3',
    'surveyJsonDefinition.pages.first',
    'Forgot your password?',
    'sk-fading-circle-spinner-large',
    '{"page":2}',
  ])('is not seen in %j', (text) => {
    expect(violationOf('number', text).value).toBe(text)
  })

  test('is known by the name beside it', () => {
    const headers = [
      ['Authorization', 'hunter2'],
      ['Accept', 'json'],
    ]
    expect(violationOf('string', headers).value).toEqual([
      ['Authorization', '‹masked›'],
      ['Accept', 'json'],
    ])
    expect(shows({ object: { value: 'number' } }, { name: 'password', value: 'hunter2' })).toBe(
      false,
    )
    expect(shows({ object: { value: 'number' } }, { name: 'nickname', value: 'hunter2' })).toBe(
      true,
    )

    const guard = quietGuard()
    guard.fn({ args: ['string', 'number'] })(() => {})('X-Api-Key', 'hunter2')
    expect(guard.violations()[0].value).toEqual(['X-Api-Key', '‹masked›'])
  })

  test('is masked where a long string is cut, and does not pull later text into view', () => {
    expect(violationOf('number', `${'x '.repeat(3995)}${JWT}`).value).toMatch(/x ‹masked›$/)
    expect(shows('number', `?token=${'x'.repeat(9000)}&${' '.repeat(2000)}&token=hunter2`)).toBe(
      false,
    )
  })

  test('is masked in what a getter throws', () => {
    const value = {
      get user() {
        throw new Error('Cannot load /me?token=hunter2')
      },
    }
    expect(violationOf({ object: { user: 'object' } }, value).issues[0].message).toBe(
      'threw while it was checked: Cannot load /me?token=‹masked›',
    )
  })
})

describe('a key that is a secret', () => {
  const rows = { additionalProperties: { object: { n: 'number' } } }

  test('has a stand-in by which the path still leads into the snapshot', () => {
    const { issues, value } = violationOf(rows, { [JWT]: { n: 'a' }, [`${JWT}b`]: { n: 'b' } })
    expect(issues.map(({ path }) => path)).toEqual([
      ['‹masked›', 'n'],
      ['‹masked› 2', 'n'],
    ])
    expect(value).toEqual({ '‹masked›': { n: 'a' }, '‹masked› 2': { n: 'b' } })
  })

  test('may be any key of a map that is secret, but not one that is declared', () => {
    const tokens = { ...rows, properties: { sha256: { type: 'null' } } }
    const { issues } = violationOf(
      { object: { tokens } },
      { tokens: { sha256: 1, hunter2: { n: '' } } },
    )
    expect(issues.map(({ path }) => path)).toEqual([
      ['tokens', 'sha256'],
      ['tokens', '‹masked›', 'n'],
    ])
  })

  test('stays in the path that `check` returns, which the caller must be able to follow', () => {
    expect(check(rows, { [JWT]: { n: '' } })[0].path).toEqual([JWT, 'n'])
  })
})

test('a secret is masked in an origin, a subject and the URL of a frame', () => {
  originTracking.find = () => ({
    kind: 'request',
    label: `GET /reset/${JWT}`,
    path: [JWT, 0],
    certain: true,
  })
  onTestFinished(() => void delete originTracking.find)
  const guard = quietGuard()
  const callSite = { stack: 'Error\n    at load (http://localhost/?token=hunter2:3:7)' }
  const { reporter } = guard[Symbol.for('storeguard.core')]
  const draft = sentenceDraft('is wrong', { kind: 'value', rule: 'type', type: 'number' })
  const options = { subject: '/me?token=hunter2', mode: 'warn', callSite, thrown: false }
  expect(reporter.report(draft, options)).toMatchObject({
    subject: '/me?token=‹masked›',
    origin: { label: 'GET /reset/‹masked›', path: ['‹masked›', 0] },
    stack: [{ file: 'http://localhost/?token=‹masked›', line: 3 }],
  })
})
