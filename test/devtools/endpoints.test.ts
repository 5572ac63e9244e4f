import { expect, onTestFinished, test } from 'vitest'
import { createApp, effectScope } from 'vue'
import { askFrames } from '../../src/devtools/ask-frames.ts'
import { useEndpoints } from '../../src/devtools/panel/model/endpoints.ts'
import { PANEL } from '../../src/devtools/panel/model/panel.ts'
import { startApi } from '../replies/api-server.ts'
import { watchingGuard } from '../replies/fleet.ts'
import { connectLog } from '../support/live-log.ts'

test('an older panel is told of the gaps, and a newer one lists those of an older page', async () => {
  const api = await startApi()
  onTestFinished(api.close)
  delete globalThis.__STOREGUARD__
  watchingGuard().guard.configure({ devtools: true })
  for (const id of [1, 2]) await (await fetch(api.url(`/ports/${id}`, {}))).json()
  const log = connectLog()
  await log.refresh()
  log.connection.host.send = async (request) =>
    askFrames(globalThis, 1, request.replace('"endpoints"', '"unknown-to-the-page"'))

  const scope = effectScope()
  onTestFinished(() => scope.stop())
  const app = createApp({}).provide(PANEL, { log, guards: log.guards, host: {} })
  const endpoints = scope.run(() => app.runWithContext(useEndpoints))
  // Without a window nothing polls, and a change of guards asks at once.
  log.guards.value = [...log.guards.value]
  await expect
    .poll(() => endpoints.value)
    .toMatchObject([{ label: 'GET /ports/{id}', count: 2, isGap: true }])
})
