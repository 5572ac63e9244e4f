import { logs } from '@opentelemetry/api-logs'
import {
  InMemoryLogRecordExporter,
  LoggerProvider,
  SimpleLogRecordProcessor,
} from '@opentelemetry/sdk-logs'
import * as Sentry from '@sentry/browser'
import pino from 'pino'
import { expect, test } from 'vitest'
import { _t } from 'storeguard'
import { examplesIn, runExample } from '../support/examples.js'

const recipe = (library) =>
  runExample(examplesIn('docs/reference/violations.md').find((code) => code.includes(library)))

const MESSAGE =
  'login: the value does not match its schema\n  user[0].age: expected a number, got "%s" (string)'

function violate() {
  _t.configure({ log: false })
  _t.clear()
  _t(
    { object: { user: { array: { object: { age: 'number' } } } } },
    'login',
  )({ user: [{ age: '%s' }], password: 'hunter2' })
}

test('pino gets a warning with the record', async () => {
  const written = []
  const { logViolations } = await recipe('pino')
  logViolations(pino({}, { write: (line) => written.push(JSON.parse(line)) }))
  violate()
  expect(written).toMatchObject([
    { level: 40, msg: MESSAGE, violation: { subject: 'login', value: { password: '‹masked›' } } },
  ])
})

test('Sentry gets a warning that groups by fault', async () => {
  const events = []
  const send = async ([, [[, event]]]) => (events.push(event), {})
  Sentry.init({
    dsn: 'http://key@localhost/1',
    defaultIntegrations: false,
    transport: () => ({ send, flush: async () => true }),
  })
  await recipe('@sentry')
  violate()
  await Sentry.close()
  expect(events).toMatchObject([
    {
      level: 'warning',
      message: MESSAGE,
      tags: { subject: 'login' },
      fingerprint: ['login', 'value', 'type', 'user', 'age'],
    },
  ])
  expect(events[0].extra.value).toBe('{"user":[{"age":"%s"}],"password":"‹masked›"}')
})

test('OpenTelemetry gets a log record with the line', async () => {
  const exporter = new InMemoryLogRecordExporter()
  const provider = new LoggerProvider({ processors: [new SimpleLogRecordProcessor(exporter)] })
  logs.setGlobalLoggerProvider(provider)
  await recipe('@opentelemetry')
  violate()
  await provider.forceFlush()
  expect(exporter.getFinishedLogRecords()).toMatchObject([
    {
      severityNumber: 13,
      body: MESSAGE,
      attributes: { 'storeguard.subject': 'login', 'code.file.path': import.meta.filename },
    },
  ])
})
