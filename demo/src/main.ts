import { createPinia } from 'pinia'
import { guardPlugin } from 'storeguard/pinia'
import { createApp } from 'vue'
import App from './App.vue'
import { showError } from './errors'
import { createShipSource } from './ships/adapters'
import './style.css'

// The composition root: the one place that knows which adapter the app runs on.
const offline = new URLSearchParams(location.search).has('offline')
const source = createShipSource(offline ? undefined : 'api/ships.json')

const app = createApp(App, { source, offline })
app.config.errorHandler = showError
app.use(createPinia().use(guardPlugin())).mount('#app')
