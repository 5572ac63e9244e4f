import { PiniaColada } from '@pinia/colada'
import { VueQueryPlugin } from '@tanstack/vue-query'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import * as generated from './generated-clients'
import * as graphql from './graphql'
import * as http from './http'
import * as queries from './queries'
import * as rpc from './rpc'
import * as storage from './storage'
import * as streams from './streams'

const calls = { ...generated, ...graphql, ...http, ...queries, ...rpc, ...storage, ...streams }

/** Makes one call in the setup of a component, and gives the title that it has read. */
async function call(name: keyof typeof calls, id: number) {
  let title
  const app = createApp({
    setup() {
      title = calls[name](id)
      return () => null
    },
  })
  app.use(createPinia()).use(PiniaColada).use(VueQueryPlugin)
  app.mount(document.createElement('div'))
  try {
    return await title
  } catch {
    return undefined
  } finally {
    await new Promise((resolve) => setTimeout(resolve, 20))
    app.unmount()
  }
}

Object.assign(window, { call, names: Object.keys(calls) })
